using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>A short list of the lowest scores seen, in rising order.</summary>
internal static class Ranking
{
    /// <summary>Adds a score that beats the last, after any equal ones.</summary>
    [MethodImpl(Hot.Inline)]
    public static void Insert(Span<double> scores, Span<int> indices, double score, int index)
    {
        int slot = scores.Length - 1;
        for (; slot > 0 && scores[slot - 1] > score; slot--)
        {
            scores[slot] = scores[slot - 1];
            indices[slot] = indices[slot - 1];
        }

        scores[slot] = score;
        indices[slot] = index;
    }
}
