namespace FlagTrick.Kernels;

/// <summary>Where a flag's levels end. A basis is stored as rows, so level k is a prefix of them.</summary>
internal sealed class FlagShape
{
    private readonly int[] dimensions;
    private readonly int[] levels;

    public FlagShape(ReadOnlySpan<int> dimensions)
    {
        this.dimensions = dimensions.ToArray();
        levels = new int[dimensions[^1]];
        for (int vector = 0, level = 0; vector < levels.Length; vector++)
        {
            level += vector == dimensions[level] ? 1 : 0;
            levels[vector] = level;
        }
    }

    public ReadOnlySpan<int> Dimensions => dimensions;

    /// <summary>The level at which each basis vector enters.</summary>
    public ReadOnlySpan<int> Levels => levels;

    /// <summary>The vectors that enter at one level.</summary>
    public (int First, int Count) Block(int level)
    {
        int first = level == 0 ? 0 : dimensions[level - 1];
        return (first, dimensions[level] - first);
    }
}
