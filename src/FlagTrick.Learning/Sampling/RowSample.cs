using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>A copy of some rows, in random order, in the caller's arena scope.</summary>
/// <param name="Rows">The rows, as the caller gave them.</param>
/// <param name="Weights">One row of their positive weights, or empty if those are equal.</param>
internal readonly record struct RowSample(Matrix Rows, Matrix Weights)
{
    public int Count => Rows.Rows;

    /// <summary>Whether the sampler left out some rows that have weight.</summary>
    public bool IsPartial { get; init; }

    /// <summary>Its count if it is partial, and otherwise null.</summary>
    public int? SampledRows => IsPartial ? Count : null;

    /// <summary>Empty if the weights are equal.</summary>
    public Span<double> WeightSpan => Weights.IsEmpty ? default : Weights[0];

    public Samples Samples => new(new MatrixView(Rows)) { Weights = WeightSpan };

    public double Weight(int row) => Weights.IsEmpty ? 1 : Weights[0, row];

    public RowSample Slice(int first, int count) =>
        new(Rows.Slice(first, count), Weights.IsEmpty ? default : Weights.Slice(0, 1, first, count));

    [MethodImpl(Hot.Kernel)]
    public void Swap(int first, int second)
    {
        Span<double> one = Rows[first], other = Rows[second];
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], one.Length);
        Span<double> kept = scratch.Take(one.Length);
        one.CopyTo(kept);
        other.CopyTo(one);
        kept.CopyTo(other);
        if (!Weights.IsEmpty)
        {
            (Weights[0, first], Weights[0, second]) = (Weights[0, second], Weights[0, first]);
        }
    }

    /// <summary>Moves the rows that pass a test to the front, in their order, and returns them.</summary>
    public RowSample Partition(Func<int, bool> passes)
    {
        int count = 0;
        for (int row = 0; row < Count; row++)
        {
            if (passes(row))
            {
                Swap(count++, row);
            }
        }

        return Slice(0, count);
    }
}
