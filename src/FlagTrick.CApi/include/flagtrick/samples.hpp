// Matrices, samples and their centres.
#ifndef FLAGTRICK_SAMPLES_HPP
#define FLAGTRICK_SAMPLES_HPP

#include <functional>
#include <string>

#include "workspace.hpp"

namespace flagtrick {

// Specialise this, with a static function `view`, and another library's matrices convert to a Matrix.
template <class Other> struct MatrixAdapter;

// A view of double or float values. The stride is from one row to the next, or one column if column-major.
class Matrix {
public:
    Matrix() = default;

    Matrix(std::span<const double> values, std::int64_t rows, std::int64_t columns, Layout layout = Layout::row_major,
           std::int64_t stride = 0)
        : matrix_{values.data(), rows, columns, stride, FLAGTRICK_TYPE_DOUBLE, static_cast<flagtrick_layout>(layout)} {
        require_within(std::ssize(values));
    }

    Matrix(std::span<const float> values, std::int64_t rows, std::int64_t columns, Layout layout = Layout::row_major,
           std::int64_t stride = 0)
        : matrix_{values.data(), rows, columns, stride, FLAGTRICK_TYPE_FLOAT, static_cast<flagtrick_layout>(layout)} {
        require_within(std::ssize(values));
    }

    template <class Other>
        requires requires(const Other &other) { MatrixAdapter<Other>::view(other); }
    Matrix(const Other &other) : Matrix(MatrixAdapter<Other>::view(other)) {}

    std::int64_t rows() const { return matrix_.rows; }
    std::int64_t columns() const { return matrix_.columns; }
    const flagtrick_matrix *get() const { return &matrix_; }

private:
    // Only here is the length known. Every other fault of the shape is the library's to name.
    void require_within(std::int64_t length) const {
        const bool by_row = matrix_.layout == FLAGTRICK_LAYOUT_ROW_MAJOR;
        const std::int64_t lines = by_row ? rows() : columns();
        const std::int64_t line = by_row ? columns() : rows();
        const std::int64_t stride = matrix_.stride > 0 ? matrix_.stride : line;
        if (lines > 0 && line > 0 && (line > length || lines - 1 > (length - line) / stride)) {
            const std::string message = "The matrix has " + std::to_string(length) + " values, too few for " +
                                        std::to_string(rows()) + " x " + std::to_string(columns()) + " with stride " +
                                        std::to_string(stride) + ".";
            throw Error(FLAGTRICK_INVALID_ARGUMENT, message.c_str());
        }
    }

    flagtrick_matrix matrix_{};
};

// A view of compressed sparse rows. The starts are each row's first entry, and then the end of the last row.
class Sparse {
public:
    using Indices = std::span<const std::int32_t>;

    Sparse(std::span<const double> values, Indices column_indices, Indices row_starts, std::int64_t columns)
        : Sparse(values.data(), values.size(), FLAGTRICK_TYPE_DOUBLE, column_indices, row_starts, columns) {}

    Sparse(std::span<const float> values, Indices column_indices, Indices row_starts, std::int64_t columns)
        : Sparse(values.data(), values.size(), FLAGTRICK_TYPE_FLOAT, column_indices, row_starts, columns) {}

    std::int64_t rows() const { return sparse_.rows; }
    std::int64_t columns() const { return sparse_.columns; }
    const flagtrick_sparse *get() const { return &sparse_; }

private:
    Sparse(const void *values, std::size_t length, flagtrick_type type, Indices indices, Indices starts,
           std::int64_t columns)
        : sparse_{values, indices.data(), std::ssize(indices), starts.data(), std::ssize(starts) - 1, columns, type} {
        if (length != indices.size()) {
            throw Error(FLAGTRICK_INVALID_ARGUMENT, "Sparse rows need one column index for each value.");
        }
    }

    flagtrick_sparse sparse_;
};

// Some of a source's rows. They must stay valid until the source is next called.
struct Block {
    Matrix rows{};
    std::span<const double> weights{};
    std::span<const std::int32_t> labels{};
};

// Rows that need not fit in memory. Every pass must give the same rows in the same order.
struct RowSource {
    std::int64_t features = 0;
    std::function<void()> rewind{};
    std::function<std::optional<Block>()> read{}; // nothing at the end of a pass
};

struct Samples {
    Matrix rows{};
    std::span<const double> weights{};
    std::span<const std::int32_t> labels{};
    std::span<const double> center{};
    std::span<const double> scale{};
    RowSource source{};
    std::function<void(std::span<double>)> all_reduce{};
    std::optional<Sparse> sparse{}; // in place of the rows

    // The result points to this object.
    flagtrick_samples to_c() const {
        auto samples = detail::sized<flagtrick_samples>();
        fill(samples, Block{rows, weights, labels});
        samples.center = center.data();
        samples.center_length = std::ssize(center);
        samples.scale = scale.data();
        samples.scale_length = std::ssize(scale);
        samples.rows.columns = source.read ? source.features : rows.columns();
        samples.rewind = source.rewind ? call_rewind : nullptr;
        samples.read = source.read ? call_read : nullptr;
        samples.all_reduce = all_reduce ? call_all_reduce : nullptr;
        samples.source_user = const_cast<Samples *>(this);
        samples.all_reduce_user = samples.source_user;
        samples.sparse = sparse ? sparse->get() : nullptr;
        return samples;
    }

private:
    static void fill(flagtrick_samples &samples, const Block &block) {
        samples.rows = *block.rows.get();
        samples.weights = block.weights.data();
        samples.weights_length = std::ssize(block.weights);
        samples.labels = block.labels.data();
        samples.labels_length = std::ssize(block.labels);
    }

    static int call_rewind(void *user) { return detail::guard(std::cref(static_cast<Samples *>(user)->source.rewind)); }

    static int call_read(void *user, flagtrick_samples *block, std::int32_t *found) {
        return detail::guard([=] {
            if (const std::optional<Block> next = static_cast<Samples *>(user)->source.read()) {
                fill(*block, *next);
                *found = 1;
            }
        });
    }

    static int call_all_reduce(void *user, double *values, std::int64_t length) {
        return detail::guard([=] { static_cast<Samples *>(user)->all_reduce(detail::view(values, length)); });
    }
};

namespace centers {

inline void mean(const Samples &samples, std::span<double> center, Workspace &workspace) {
    const flagtrick_samples rows = samples.to_c();
    detail::check(flagtrick_centers_mean(&rows, center.data(), std::ssize(center), workspace.get()));
}

inline void geometric_median(const Samples &samples, std::span<double> center, Workspace &workspace) {
    const flagtrick_samples rows = samples.to_c();
    detail::check(flagtrick_centers_geometric_median(&rows, center.data(), std::ssize(center), workspace.get()));
}

} // namespace centers
} // namespace flagtrick

#endif
