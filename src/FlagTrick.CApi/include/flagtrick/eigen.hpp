// Lets an Eigen matrix, map, block or transpose of double or float stand wherever a flagtrick::Matrix does. Each row is
// a sample. Nothing is copied here, so the matrix must outlive the call. Evaluate an expression such as a + b first.
#ifndef FLAGTRICK_EIGEN_HPP
#define FLAGTRICK_EIGEN_HPP

#include <Eigen/Core>

#include "../flagtrick.hpp"

namespace flagtrick {

template <class Dense>
concept EigenStorage = (std::same_as<typename Dense::Scalar, double> || std::same_as<typename Dense::Scalar, float>) &&
                       requires { Dense::IsRowMajor; } && (Dense::Flags & Eigen::DirectAccessBit) != 0;

template <EigenStorage Dense> struct MatrixAdapter<Dense> {
    static Matrix view(const Dense &dense) {
        // A stride along an axis of length 1 means nothing.
        const bool by_row = dense.cols() <= 1 || dense.colStride() == 1;
        const Eigen::Index lines = by_row ? dense.rows() : dense.cols(), line = by_row ? dense.cols() : dense.rows();
        const Eigen::Index stride = lines <= 1 ? line : by_row ? dense.rowStride() : dense.colStride();
        if ((!by_row && dense.rows() > 1 && dense.rowStride() != 1) || stride < line) {
            throw Error(FLAGTRICK_INVALID_ARGUMENT, "Neither the matrix's rows nor its columns are contiguous.");
        }

        const auto length = static_cast<std::size_t>(dense.size() == 0 ? 0 : (lines - 1) * stride + line);
        return Matrix(std::span<const typename Dense::Scalar>(dense.data(), length), dense.rows(), dense.cols(),
                      by_row ? Layout::row_major : Layout::column_major, stride);
    }
};

namespace eigen {

// The layout of results, and the one that a fit reads in place.
template <class Real> using Rows = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// A vector or a row-major matrix as the buffer of any call, so that serving allocates nothing.
template <class Derived>
    requires(Derived::IsRowMajor != 0 || Derived::IsVectorAtCompileTime != 0)
std::span<typename Derived::Scalar> span(Eigen::PlainObjectBase<Derived> &values) {
    return {values.data(), static_cast<std::size_t>(values.size())};
}

// Each row's leading coordinates: by default all of them.
template <EigenStorage Dense>
Rows<typename Dense::Scalar> transform(const Model &model, const Dense &rows, Eigen::Index dimension = 0) {
    Rows<typename Dense::Scalar> coordinates(rows.rows(), dimension > 0 ? dimension : model.dimensions().back());
    model.transform(rows, span(coordinates));
    return coordinates;
}

template <EigenStorage Dense>
Eigen::Matrix<typename Dense::Scalar, Eigen::Dynamic, 1> score(const Model &model, const Dense &rows) {
    Eigen::Matrix<typename Dense::Scalar, Eigen::Dynamic, 1> scores(rows.rows());
    model.score(rows, span(scores));
    return scores;
}

// The flag, with a vector in each column. It is valid while the model lives.
inline Eigen::Map<const Eigen::MatrixXd> basis(const Model &model) {
    const Eigen::Index vectors = model.dimensions().back();
    return {model.basis().data(), std::ssize(model.basis()) / vectors, vectors};
}

} // namespace eigen
} // namespace flagtrick

#endif
