// Eigen's matrices, in every layout, against the plain view and Eigen's own arithmetic.
#include <flagtrick/eigen.hpp>

#include "harness.hpp"

static_assert(!std::is_convertible_v<decltype(Eigen::MatrixXd() + Eigen::MatrixXd()), Matrix>);
static_assert(!std::is_convertible_v<Eigen::MatrixXi, Matrix>);

TEST(inputs, eigen_matrices_are_viewed_in_place) {
    const Table table(40, 6);
    const Model expected = Model::fit(Method::pca, {table.matrix()}, {1, 2});
    const auto same = [&](const auto &rows) {
        CHECK(Matrix(rows).get()->data == rows.data());
        check_near(Model::fit(Method::pca, {rows}, {1, 2}).basis(), expected.basis(), 1e-6);
    };
    const Eigen::Map<const eigen::Rows<double>> map(table.values.data(), 40, 6);
    const Eigen::MatrixXd by_column = map, samples_in_columns = map.transpose();
    Eigen::MatrixXd framed = Eigen::MatrixXd::Constant(50, 9, NAN);
    framed.block(3, 2, 40, 6) = map;
    same(map);
    same(by_column);
    same(samples_in_columns.transpose());
    same(framed.block(3, 2, 40, 6));
    same(Eigen::MatrixXf(map.cast<float>()));
    CHECK(Matrix(samples_in_columns.transpose()).get()->layout == FLAGTRICK_LAYOUT_ROW_MAJOR);

    const Eigen::MatrixXd product = (by_column.rowwise() - by_column.colwise().mean()) * eigen::basis(expected);
    CHECK(eigen::transform(expected, by_column).isApprox(product, 1e-12));
    CHECK(eigen::transform(expected, by_column.row(7), 1).isApprox(product.block(7, 0, 1, 1), 1e-12));
    check_near(eigen::score(expected, by_column)(7), expected.score(std::span(table.values).subspan(7 * 6, 6)), 1e-12);

    using Strides = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    const Eigen::Map<const Eigen::MatrixXd, 0, Strides> scattered(table.values.data(), 6, 6, Strides(20, 2));
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "contiguous", [&] { eigen::score(expected, scattered); });
}
