// Written against version 0.1.0. Every later version must compile and run it as it is, so never change it.
#include <cmath>
#include <cstdio>

#include <flagtrick.hpp>

using namespace flagtrick;

int main() {
    const std::vector<double> values{4, 1, 0, -3, 1, 0, 2, -1, 0, -5, -1, 0, 1, 2, 0, 0, -2, 0};
    const std::vector<std::int32_t> labels{0, 1, 0, 1, 0, 1};
    const std::vector<double> off_plane{0, 0, 3};
    const Matrix rows(values, 6, 3);

    const Model model = Model::fit(Method::pca, {rows}, {2}, {Centering::none, Scaling::none});
    std::vector<double> scores(6), basis(6);
    model.score({values, 6, 3}, scores);
    model.transform({values, 6, 3, Layout::row_major, 3}, basis);
    bool passed = std::abs(model.score(off_plane) - 3) < 1e-12 && scores[0] < 1e-12;

    Workspace workspace;
    const Signature signature(3, {2});
    passed &= solve({ProblemKind::robust, {rows}}, signature, basis, workspace).converged;
    passed &= geometry::distance(signature, basis, model.basis(), workspace) < 1e-6;

    std::vector<std::int32_t> predicted(6);
    Classifier::fit({rows, {}, labels}, {1}, {Method::lda, Blend::uniform, 1}).predict(rows, predicted);
    passed &= predicted == labels;

    Accumulator sums(3);
    sums.add({rows});
    Tracker tracker(signature);
    tracker.update(rows);
    tracker.update(off_plane);
    passed &= sums.weight() == 6 && tracker.count() == 7;

    // A binary of that version passes structs of these sizes, in whose place later members must not be read.
    flagtrick_samples samples{};
    samples.size = offsetof(flagtrick_samples, all_reduce_user) + sizeof(void *);
    samples.rows = *rows.get();
    std::fill(reinterpret_cast<char *>(&samples) + samples.size, reinterpret_cast<char *>(&samples + 1), '\xff');
    flagtrick_model *handle = nullptr;
    passed &= samples.size == 152 && flagtrick_model_fit(0, &samples, nullptr, 0, nullptr, &handle) == FLAGTRICK_OK;
    flagtrick_destroy(handle);

    std::puts(passed ? "The released client passed." : "FAILED: the released client");
    return passed ? 0 : 1;
}
