// Hard matrices, kernels, graphs and angles.
#include <numbers>

#include "harness.hpp"

TEST(hard, repeated_eigenvalues) {
    Workspace workspace;
    const Signature signature(4, {1, 2});
    const Values blocks{2, 1, 0, 0, 1, 2, 0, 0, 0, 0, 2, 1, 0, 0, 1, 2};
    const Values identity{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
    Values basis(signature.basis_length());
    Problem ratio{.kind = ProblemKind::trace_ratio, .numerator = {blocks, 4, 4}, .denominator = {identity, 4, 4}};
    check_near(solve(ratio, signature, basis, workspace).objective, 3, 1e-12);
    check_orthonormal(basis, 4);
    const Values zeros(16);
    ratio.numerator = {zeros, 4, 4};
    check_near(solve(ratio, signature, basis, workspace).objective, 0, 1e-12);
    check_orthonormal(basis, 4);
    CHECK(solve({ProblemKind::pca, {ratio.numerator}}, signature, basis, workspace).supported_dimensions == 0);
    check_orthonormal(basis, 4);
}

TEST(hard, small_and_right_angles) {
    Workspace workspace;
    const Signature line(3, {1});
    Values tilted{5, 5e-10, 0};
    geometry::orthonormalize(line, tilted, workspace);
    check_near(geometry::distance(line, Values{1, 0, 0}, tilted, workspace) / 1e-10, 1, 1e-6);
    check_near(geometry::distance(line, Values{0, 0, 1}, tilted, workspace), std::numbers::pi / 2, 1e-15);
}

TEST(hard, an_indefinite_kernel) {
    Workspace workspace;
    const Signature signature(2, {1});
    Values values{1, 2, 2, 1};
    Values basis(2);
    Values coefficients(2);
    const Matrix kernel(values, 2, 2);
    const Problem problem{
        .kind = ProblemKind::kernel, .samples = {kernel}, .landmark_kernel = kernel, .coefficients = coefficients};
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "definite", [&] { solve(problem, signature, basis, workspace); });
    values[1] = 1 + 1e-15;
    values[2] = values[1];
    solve(problem, signature, basis, workspace);
    check_orthonormal(basis, 2);
}

TEST(hard, a_zero_eigenvalue_in_a_kernel) {
    const Values values{0, 0, 1, 2, 0, 0, 1, 2};
    const Matrix rows(values, 4, 2);
    const Model model = Model::fit(Method::kernel, {rows}, {1}, {.width = 1});
    Values coordinates(4);
    model.transform(rows, coordinates);

    // Two distinct points span one direction, along which they keep their distance in feature space.
    check_near(std::abs(coordinates[0] - coordinates[1]), std::sqrt(2 - 2 * std::exp(-2.5)), 1e-9);
    check_near(std::span(coordinates).first(2), std::span(coordinates).last(2), 1e-12);
}

TEST(hard, a_broken_graph) {
    Workspace workspace;
    const Graph triangles(7, Labels{0, 1, 2, 3, 4, 5}, Labels{1, 2, 0, 4, 5, 3});
    CHECK(triangles.count_components() == 3);
    const Signature signature(7, {1, 3});
    Values basis(signature.basis_length());
    solve({.kind = ProblemKind::spectral, .graph = &triangles}, signature, basis, workspace);
    Labels labels(7);
    spectral::cluster(basis, 3, labels, workspace);
    CHECK(labels == Labels{0, 0, 0, 1, 1, 1, 2});

    Values values(49);
    values[1] = -1;
    values[7] = -1;
    const Problem negative{.kind = ProblemKind::spectral, .affinity = {values, 7, 7}};
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "affinity", [&] { solve(negative, signature, basis, workspace); });

    const Values mostly_equal{0, 0, 0, 0, 0, 0, 3};
    check_near(affinity::gaussian({Matrix(mostly_equal, 7, 1)}, values, workspace), 3, 1e-12);
}
