namespace FlagTrick;

/// <summary>
/// Sums of squared coordinates and squared lengths, relative to the longest row so that none overflows.
/// </summary>
internal sealed class LevelEnergy(int dimension)
{
    private readonly double[] sums = new double[dimension + 1];
    private double longest;

    public void Add(ReadOnlySpan<double> coordinates, double length, double weight)
    {
        if (length > longest)
        {
            Rebase(2 * length);
        }

        if (length > 0)
        {
            double inverse = 1 / longest;
            for (int vector = 0; vector < dimension; vector++)
            {
                sums[vector] += weight * (coordinates[vector] * inverse) * (coordinates[vector] * inverse);
            }

            sums[dimension] += weight * (length * inverse) * (length * inverse);
        }
    }

    public void Forget(double factor) => Vectors.Scale(sums, factor);

    /// <summary>Adds the other processes' sums.</summary>
    public void Share(Peers peers)
    {
        double common = longest;
        peers.Sum(new Span<double>(ref common));
        Rebase(common);
        peers.Sum(sums);
    }

    public double[] Explained(Signature signature) =>
        [
            .. signature
                .Dimensions.ToArray()
                .Select(level => sums[^1] > 0 ? Math.Min(1, sums.Take(level).Sum() / sums[^1]) : 0),
        ];

    private void Rebase(double length)
    {
        Forget(length > 0 ? longest / length * (longest / length) : 1);
        longest = length;
    }
}
