using System.Numerics;
using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The cross-entropy between each anchor's target and the softmax of its scaled cosines with some candidates. Rows are
/// padded to whole vectors. The sums are the cost, and then for each candidate the sum of pull times product.
/// </summary>
internal unsafe struct SoftRanking<T> : IChunkedWork, ISimdKernel
    where T : unmanaged, INumberBase<T>
{
    /// <summary>The anchors are split into this many parts, whatever the threads.</summary>
    private const int Parts = 4;

    /// <summary>A floor on the exponent, which keeps later products clear of slow subnormal floats.</summary>
    private const double LeastExponent = -40;

    private const double Barred = -1e30;

    private int part;
    private Matrix sums, scratch;

    /// <summary>Each anchor's products with the candidates.</summary>
    public Matrix Products { get; init; }

    /// <summary>One row: what each anchor's products are multiplied by.</summary>
    public Matrix AnchorFactors { get; init; }

    /// <summary>One row: what each candidate's are. The padding has 0.</summary>
    public Matrix CandidateFactors { get; init; }

    public int Candidates { get; init; }

    /// <summary>What the pulls are multiplied by.</summary>
    public double Weight { get; init; }

    /// <summary>For each anchor, the candidate that is itself, or -1.</summary>
    public Integers Own { get; init; }

    /// <summary>Each anchor's target.</summary>
    public Matrix Targets { get; init; }

    /// <summary>Receives the cost's derivative by each product, with the lengths held fixed.</summary>
    public Matrix<T> Pulls { get; init; }

    /// <summary>One row: receives each anchor's sum of pull times product.</summary>
    public Matrix Along { get; init; }

    public readonly long ScratchLength => 2L * Products.Columns;

    /// <summary>Returns the sums, in the caller's arena scope.</summary>
    public Matrix Run(Arena arena)
    {
        Matrix totals = arena.TakeZeroed(1, Simd.MaxLanes + Products.Columns);
        ChunkedSum.Run(ref this, Parts, totals, arena);
        return totals;
    }

    public readonly void Add(int chunk, Matrix sums, Matrix scratch) =>
        Simd.Run(this with { part = chunk, sums = sums, scratch = scratch });

    [MethodImpl(Hot.Kernel)]
    public readonly void Run<TLanes>()
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        int width = Products.Columns;
        double* bars = scratch.Data, values = scratch.Data + width, factors = CandidateFactors.Data;
        new Span<double>(bars, width).Fill(Barred);
        new Span<double>(bars, Candidates).Clear();
        for (int row = Products.Rows * part / Parts; row < Products.Rows * (part + 1) / Parts; row++)
        {
            double* products = Products.Pointer(row);
            int own = Own[row];
            Bar(bars, own, Barred);
            TLanes scale = TLanes.Create(AnchorFactors[0, row]), most = TLanes.Create(Barred), total = default;
            for (int k = 0; k < width; k += TLanes.Count)
            {
                TLanes logit = TLanes.MultiplyAdd(
                    TLanes.Load(products + k) * scale, TLanes.Load(factors + k), TLanes.Load(bars + k));
                logit.Store(values + k);
                most = TLanes.Max(most, logit);
            }

            Bar(bars, own, 0);
            double largest = Largest(most);
            for (int k = 0; k < width; k += TLanes.Count)
            {
                TLanes exponent = TLanes.Load(values + k) - TLanes.Create(largest);
                TLanes value = LaneMath.ExpOfNegative(TLanes.Max(exponent, TLanes.Create(LeastExponent)));
                value.Store(values + k);
                total += value;
            }

            double sum = total.Sum();
            sums[0, 0] += Math.Log(sum) + largest - Pull<TLanes>(row, values, 1 / sum);
        }
    }

    private static void Bar(double* bars, int candidate, double value)
    {
        if (candidate >= 0)
        {
            bars[candidate] = value;
        }
    }

    [MethodImpl(Hot.Inline)]
    private static double Largest<TLanes>(TLanes lanes)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double largest = Barred;
        for (int lane = 0; lane < TLanes.Count; lane++)
        {
            largest = double.MaxNative(largest, ((double*)&lanes)[lane]);
        }

        return largest;
    }

    // Returns the target's mean logit.
    [MethodImpl(Hot.Kernel)]
    private readonly double Pull<TLanes>(int row, double* values, double inverse)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        double* products = Products.Pointer(row), targets = Targets.Pointer(row), factors = CandidateFactors.Data;
        double* byCandidate = sums.Data + Simd.MaxLanes;
        T* pulls = Pulls.Pointer(row);
        TLanes scale = TLanes.Create(AnchorFactors[0, row]), share = TLanes.Create(inverse);
        TLanes along = default, expected = default;
        for (int k = 0; k < Products.Columns; k += TLanes.Count)
        {
            TLanes factor = scale * TLanes.Load(factors + k), target = TLanes.Load(targets + k);
            TLanes product = TLanes.Load(products + k);
            TLanes pull = ((TLanes.Load(values + k) * share) - target) * (factor * TLanes.Create(Weight));
            expected = TLanes.MultiplyAdd(target * factor, product, expected);
            along = TLanes.MultiplyAdd(pull, product, along);
            TLanes.MultiplyAdd(pull, product, TLanes.Load(byCandidate + k)).Store(byCandidate + k);
            if (typeof(T) == typeof(float))
            {
                pull.StoreSingles((float*)pulls + k);
            }
            else
            {
                pull.Store((double*)pulls + k);
            }
        }

        Along[0, row] = along.Sum();
        return expected.Sum();
    }
}
