using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>An operand of a pass over rows, with a copy in floats if the pass may meet blocks of floats.</summary>
/// <param name="Doubles">The operand.</param>
/// <param name="Singles">The copy, or empty.</param>
internal readonly record struct TwinMatrix(Matrix Doubles, Matrix<float> Singles)
{
    public static implicit operator TwinMatrix(Matrix doubles) => new(doubles, default);

    /// <summary>Takes the copy, if one is wanted, from the caller's arena scope.</summary>
    public static TwinMatrix Of(Matrix doubles, bool withSingles, Arena arena)
    {
        Matrix<float> singles = withSingles ? arena.TakeSingles(doubles.Rows, doubles.Columns) : default;
        for (int row = 0; row < singles.Rows; row++)
        {
            Vectors.Convert<double, float>(doubles[row], singles[row]);
        }

        return new(doubles, singles);
    }

    [MethodImpl(Hot.Inline)]
    public Matrix<T> As<T>()
        where T : unmanaged =>
        typeof(T) == typeof(float)
            ? Unsafe.BitCast<Matrix<float>, Matrix<T>>(Singles)
            : Unsafe.BitCast<Matrix, Matrix<T>>(Doubles);
}
