// The same rows give the same answer however they are laid out or delivered.
#include <sys/mman.h>

#include "harness.hpp"

namespace {

// A copy of a table whose padding is NaN, so that reading it shows.
template <class Real> struct Padded {
    Padded(Table &table, Layout layout) {
        const bool by_row = layout == Layout::row_major;
        const std::int64_t stride = (by_row ? table.columns : table.rows) + 3;
        values.assign(stride * (by_row ? table.rows : table.columns), NAN);
        for (std::int64_t row = 0; row < table.rows; row++) {
            for (std::int64_t column = 0; column < table.columns; column++) {
                values[by_row ? row * stride + column : column * stride + row] = Real(table.at(row, column));
            }
        }
        matrix = Matrix(values, table.rows, table.columns, layout, stride);
    }

    std::vector<Real> values;
    Matrix matrix;
};

Values flag_and_scores(const Matrix &rows) {
    const Model model = Model::fit(Method::robust, {rows}, {1, 3});
    Values results(rows.rows());
    model.score(rows, results);
    results.insert(results.end(), model.basis().begin(), model.basis().end());
    return results;
}

} // namespace

TEST(inputs, types_layouts_and_strides) {
    for (auto [rows, columns] : {std::pair(31, 7), {32, 8}, {33, 9}, {65, 300}}) {
        Table table(rows, columns);
        for (double &value : table.values) {
            value = std::round(value * 1024) / 1024;
        }
        const Values plain = flag_and_scores(table.matrix());
        for (Layout layout : {Layout::row_major, Layout::column_major}) {
            context = std::to_string(rows) + " rows, layout " + std::to_string(int(layout));
            check_near(flag_and_scores(Padded<double>(table, layout).matrix), plain, 1e-10);
            check_near(flag_and_scores(Padded<float>(table, layout).matrix), plain, 1e-10);
        }
    }
}

TEST(inputs, blocks_of_any_size) {
    const Table table(257, 9);
    for (Method method : {Method::pca, Method::robust, Method::lda}) {
        const Model whole = Model::fit(method, table.samples(), {1, 3});
        for (std::int64_t size : {1, 15, 16, 17, 256, 1000}) {
            context = "method " + std::to_string(int(method)) + ", blocks of " + std::to_string(size);
            std::int64_t next = 0;
            const auto read = [&]() -> std::optional<Block> {
                const std::int64_t count = std::min(size, table.rows - next);
                next += count;
                return count > 0 ? std::optional(table.block(next - count, count)) : std::nullopt;
            };
            const Samples source{.source = {table.columns, [&] { next = 0; }, read}};
            const Model model = Model::fit(method, source, {1, 3}, {.classes = 3});
            check_near(model.result().objective, whole.result().objective, 1e-9);
        }
    }
}

TEST(inputs, column_major_blocks) {
    Table table(70, 9);
    const Padded<double> columns(table, Layout::column_major);
    int blocks = 0;
    const auto read = [&] { return blocks++ == 0 ? std::optional(Block{columns.matrix}) : std::nullopt; };
    const Samples source{.source = {table.columns, [&] { blocks = 0; }, read}};
    check_near(Model::fit(Method::pca, source).basis(), Model::fit(Method::pca, {table.matrix()}).basis(), 1e-9);
}

TEST(inputs, a_span_too_short_for_its_matrix) {
    const Values values(10);
    CHECK(Matrix(values, 2, 3, Layout::row_major, 7).rows() == 2);
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "too few", [&] { Matrix(values, 2, 3, Layout::row_major, 8); });
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "too few", [&] { Matrix(values, 3, 4, Layout::column_major); });
    check_fails(FLAGTRICK_INVALID_ARGUMENT, "too few", [&] { Matrix(values, INT64_MAX, 4); });
}

TEST(inputs, offsets_beyond_32_bits) {
    Table table(9, 4);
    const std::int64_t stride = std::int64_t(1) << 29;
    const std::size_t length = table.rows * stride;
    void *memory = mmap(nullptr, length * sizeof(double), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    CHECK(memory != MAP_FAILED);
    const std::span<double> values(static_cast<double *>(memory), length);
    for (std::int64_t row = 0; row < table.rows; row++) {
        CHECK(mprotect(&values[row * stride], table.columns * sizeof(double), PROT_READ | PROT_WRITE) == 0);
        std::copy_n(&table.at(row, 0), table.columns, &values[row * stride]);
    }
    const Matrix sparse(values, table.rows, table.columns, Layout::row_major, stride);
    check_near(flag_and_scores(sparse), flag_and_scores(table.matrix()), 1e-10);
    munmap(memory, length * sizeof(double));
}
