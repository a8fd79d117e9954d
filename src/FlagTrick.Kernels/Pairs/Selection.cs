using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Order statistics in linear time.</summary>
internal static class Selection
{
    /// <summary>The value that sorting would put at an index. Reorders the values, which hold no NaN.</summary>
    [MethodImpl(Hot.Kernel)]
    public static double Rank(Span<double> values, int rank)
    {
        var random = new SplitMix(values.Length);
        while (true)
        {
            double pivot = values[random.Next(values.Length)];
            int below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            int settled = below + MoveToFront(values[below..], Math.BitIncrement(pivot));
            if (rank < settled || settled == below)
            {
                return pivot;
            }

            values = values[settled..];
            rank -= settled;
        }
    }

    // Swaps on every step: a branch on random data would be mispredicted half the time.
    [MethodImpl(Hot.Inline)]
    private static int MoveToFront(Span<double> values, double limit)
    {
        int count = 0;
        foreach (ref double slot in values)
        {
            double value = slot;
            slot = values[count];
            values[count] = value;
            count += value < limit ? 1 : 0;
        }

        return count;
    }
}
