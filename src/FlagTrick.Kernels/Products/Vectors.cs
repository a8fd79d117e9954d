using System.Numerics.Tensors;

namespace FlagTrick.Kernels;

/// <summary>The vector operations of the solvers, named for what they do in place.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right) =>
        TensorPrimitives.Dot(left, right);

    public static double Dot(Matrix left, Matrix right) => TensorPrimitives.Dot<double>(left.Span, right.Span);

    public static double Norm(ReadOnlySpan<double> values) => Math.Sqrt(TensorPrimitives.SumOfSquares(values));

    /// <summary>The largest absolute value, or NaN if there is one.</summary>
    public static double MaxAbs(ReadOnlySpan<double> values) => Math.Abs(TensorPrimitives.MaxMagnitude(values));

    public static double MaxAbs(Matrix matrix)
    {
        double largest = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            largest = Math.Max(largest, MaxAbs(matrix[row]));
        }

        return largest;
    }

    public static void Scale(Span<double> values, double factor) => TensorPrimitives.Multiply(values, factor, values);

    public static void Scale(Matrix matrix, double factor)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            Scale(matrix[row], factor);
        }
    }

    /// <summary>Multiplies each row by its own factor and by a common one.</summary>
    public static void ScaleRows(Matrix matrix, ReadOnlySpan<double> factors, double common = 1)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            Scale(matrix[row], common * factors[row]);
        }
    }

    /// <summary>target += factor source.</summary>
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source) =>
        TensorPrimitives.MultiplyAddEstimate(source, factor, target, target);

    public static void AddScaled(Matrix target, double factor, Matrix source) =>
        AddScaled(target.Span, factor, source.Span);

    /// <summary>result = first + factor second.</summary>
    public static void Combine(Matrix first, double factor, Matrix second, Matrix result) =>
        TensorPrimitives.MultiplyAddEstimate<double>(second.Span, factor, first.Span, result.Span);
}
