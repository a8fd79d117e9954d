namespace FlagTrick;

/// <summary>
/// Sums of squared coordinates and squared lengths, relative to the longest row so that none overflows.
/// </summary>
internal sealed class LevelEnergy(int dimension)
{
    private readonly double[] sums = new double[dimension + 1];
    private double longest;
    private double totalWeight;

    public void Add(ReadOnlySpan<double> coordinates, double length, double weight)
    {
        totalWeight += weight;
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

    public void Forget(double factor)
    {
        Vectors.Scale(sums, factor);
        totalWeight *= factor;
    }

    /// <summary>T2 against these sums, with the coordinates taken as uncorrelated.</summary>
    public LevelStatistics ToStatistics(Signature signature)
    {
        double[] moments = new double[dimension * dimension];
        for (int vector = 0; vector < dimension && totalWeight > 0; vector++)
        {
            moments[vector * (dimension + 1)] = sums[vector] / totalWeight;
        }

        return new(signature, moments, longest);
    }

    public double[] Explained(Signature signature) =>
        [
            .. signature
                .Dimensions.ToArray()
                .Select(level => sums[^1] > 0 ? Math.Min(1, sums.Take(level).Sum() / sums[^1]) : 0),
        ];

    public void Write(ModelWriter writer, string name) => writer.Array(name, [.. sums, longest, totalWeight]);

    public void Read(ModelReader reader, string name)
    {
        double[] values = reader.NotNegatives(name, sums.Length + 2);
        values.AsSpan(..^2).CopyTo(sums);
        (longest, totalWeight) = (values[^2], values[^1]);
    }

    private void Rebase(double length)
    {
        Vectors.Scale(sums, length > 0 ? longest / length * (longest / length) : 1);
        longest = length;
    }
}
