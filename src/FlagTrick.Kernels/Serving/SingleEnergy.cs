using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FlagTrick.Kernels;

/// <summary>
/// What scoring a float row needs, in registers alone on AVX-512: for y = (row - centre) * factors, |y|^2 and the
/// sum of its squared products with a few vectors. A register holds four features of four vectors, which needs
/// far fewer horizontal sums than <see cref="VectorTable{T}.Energy"/>, and no scratch.
/// </summary>
internal sealed unsafe class SingleEnergy
{
    private const int Lanes = 16;
    private const int MaxVectors = 16;

    // For each sixteen features: their centre, their factors, then four registers for each group of vectors.
    private readonly AlignedArray<float> table;
    private readonly int features;
    private readonly int groups;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SingleEnergy(ReadOnlySpan<double> center, ReadOnlySpan<double> scale, ReadOnlySpan<double> vectors)
    {
        features = center.Length;
        int count = vectors.Length / features;
        groups = (count + 3) / 4;
        int step = (2 + (4 * groups)) * Lanes;
        table = new(checked((features + Lanes - 1) / Lanes * step));
        for (int feature = 0; feature < features; feature++)
        {
            Span<float> part = table.Span.Slice(feature / Lanes * step, step);
            int lane = feature % Lanes;
            part[lane] = (float)center[feature];
            part[Lanes + lane] = (float)(1 / scale[feature]);
            for (int vector = 0; vector < count; vector++)
            {
                int register = 2 + (vector & ~3) + (lane / 4);
                part[(register * Lanes) + (vector % 4 * 4) + (lane % 4)] = (float)
                    vectors[(vector * features) + feature];
            }
        }
    }

    /// <summary>Null on another processor, or for more vectors than the registers hold.</summary>
    public static SingleEnergy? Create(
        ReadOnlySpan<double> center, ReadOnlySpan<double> scale, ReadOnlySpan<double> vectors) =>
        Simd.Bits == 512 && vectors.Length / center.Length <= MaxVectors ? new(center, scale, vectors) : null;

    [MethodImpl(Hot.Inline)]
    public (float SquaredLength, float Energy) Measure(ReadOnlySpan<float> row)
    {
        fixed (
            float* cells = row[..features],
                start = table.Span)
        {
            Vector512<float> squares = default,
                sum0 = default,
                sum1 = default,
                sum2 = default,
                sum3 = default;
            float* part = start;
            for (int first = 0; first < features; first += Lanes, part += (2 + (4 * groups)) * Lanes)
            {
                Vector512<float> value = first + Lanes <= features
                    ? Vector512.Load(cells + first)
                    : LoadSome(cells + first, features - first);
                value = (value - Vector512.Load(part)) * Vector512.Load(part + Lanes);
                squares = Avx512F.FusedMultiplyAdd(value, value, squares);
                var quarters = new Quarters(value);
                sum0 = quarters.AddProducts(part + (2 * Lanes), sum0);
                if (groups > 1)
                {
                    sum1 = quarters.AddProducts(part + (6 * Lanes), sum1);
                }

                if (groups > 2)
                {
                    sum2 = quarters.AddProducts(part + (10 * Lanes), sum2);
                }

                if (groups > 3)
                {
                    sum3 = quarters.AddProducts(part + (14 * Lanes), sum3);
                }
            }

            // Two rounds of interleaving leave each vector's whole product in a lane of its own.
            Vector512<float> products = Fold(Fold(sum0, sum1), Fold(sum2, sum3));
            Vector512<float> both = Fold(squares, products * products);
            Vector256<float> half = both.GetLower() + both.GetUpper();
            Vector128<float> quarter = half.GetLower() + half.GetUpper();
            quarter += Sse.MoveHighToLow(quarter, quarter);
            return (quarter[0], quarter[1]);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static Vector512<float> LoadSome(float* cells, int count) =>
        Avx512F.MaskLoad(
            cells, Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(count)).AsSingle(), default);

    [MethodImpl(Hot.Inline)]
    private static Vector512<float> Fold(Vector512<float> left, Vector512<float> right) =>
        Avx512F.UnpackLow(left, right) + Avx512F.UnpackHigh(left, right);

    /// <summary>Each four features of a register, repeated across one.</summary>
    [method: MethodImpl(Hot.Inline)]
    private readonly struct Quarters(Vector512<float> value)
    {
        private readonly Vector512<float> first = Avx512F.Shuffle4x128(value, value, 0x00);
        private readonly Vector512<float> second = Avx512F.Shuffle4x128(value, value, 0x55);
        private readonly Vector512<float> third = Avx512F.Shuffle4x128(value, value, 0xAA);
        private readonly Vector512<float> fourth = Avx512F.Shuffle4x128(value, value, 0xFF);

        [MethodImpl(Hot.Inline)]
        public Vector512<float> AddProducts(float* registers, Vector512<float> sum)
        {
            sum = Avx512F.FusedMultiplyAdd(first, Vector512.Load(registers), sum);
            sum = Avx512F.FusedMultiplyAdd(second, Vector512.Load(registers + Lanes), sum);
            sum = Avx512F.FusedMultiplyAdd(third, Vector512.Load(registers + (2 * Lanes)), sum);
            return Avx512F.FusedMultiplyAdd(fourth, Vector512.Load(registers + (3 * Lanes)), sum);
        }
    }
}
