namespace FlagTrick;

/// <summary>
/// Replaces each cell x of a skewed column by asinh((x - origin) / knee), which is a line near the column's short end
/// and a logarithm far from it.
/// </summary>
internal sealed class Straightening(int features, int[] columns, double[] origins, double[] knees) : InputStep
{
    public const string Part = "straightened-columns";

    private const string ColumnsName = "straight_columns", OriginsName = "straight_origins";
    private const string KneesName = "straight_knees";

    /// <summary>A column is straightened beyond the first skewness, until it is within the second.</summary>
    private const double Skewed = 2, Straight = 0.5;

    /// <summary>The knees that are tried, in widths, from the mildest.</summary>
    private static readonly double[] Knees = [3, 1, 0.3, 0.1, 0.03, 0.01, 0.003];

    public int Count => columns.Length;

    /// <summary>The origin and the knee for a column's sound cells, which are sorted; null if it needs none.</summary>
    public static (double Origin, double Knee)? Choose(ReadOnlySpan<double> sorted, double width, Arena arena)
    {
        bool hasThreeValues = !sorted.IsEmpty && sorted.ContainsAnyExcept(sorted[0], sorted[^1]);
        if (!hasThreeValues || !(width is > 1e-280 and < 1e280))
        {
            return null;
        }

        using Arena.Scope scope = arena.Open();
        Span<double> values = arena.Take(sorted.Length);
        TensorPrimitives.Divide(sorted, width, values);
        double skewness = Skewness(values);
        (double origin, double best, double least) = (skewness > 0 ? sorted[0] : sorted[^1], 0, Math.Abs(skewness));
        for (int index = 0; index < Knees.Length && Math.Abs(skewness) > Skewed && least > Straight; index++)
        {
            double knee = Knees[index] * width;
            for (int row = 0; row < values.Length; row++)
            {
                bool repeats = row > 0 && sorted[row] == sorted[row - 1];
                values[row] = repeats ? values[row - 1] : Math.Asinh((sorted[row] - origin) / knee);
            }

            double left = Math.Abs(Skewness(values));
            (best, least) = left < least ? (knee, left) : (best, least);
        }

        return best > 0 ? (origin, best) : null;
    }

    public static Straightening Read(ModelReader reader, int features)
    {
        int count = reader.Rows(ColumnsName);
        double[] knees = reader.Array(KneesName, count);
        ModelReader.Check(TensorPrimitives.Min(knees) > 0, "a knee is not positive");
        return new(features, reader.Indices(ColumnsName, count, features), reader.Array(OriginsName, count), knees);
    }

    public override void Apply(Span<double> row)
    {
        for (int index = 0; index < columns.Length; index++)
        {
            ref double cell = ref row[columns[index]];
            cell = cell == origins[index] ? 0 : Math.Asinh((cell - origins[index]) / knees[index]);
        }
    }

    public override void Undo(Span<double> row)
    {
        for (int index = 0; index < columns.Length; index++)
        {
            row[columns[index]] = origins[index] + (knees[index] * Math.Sinh(row[columns[index]]));
        }
    }

    // The logarithm is taken of the magnitude, since for a negative cell its argument would cancel.
    public override Node Describe(Node row)
    {
        Node scaled = (row.Gather(columns) - origins) / knees, size = scaled.Abs();
        Node straight = (size + (size.Squared() + 1).Root()).Log() * ((scaled.IsAbove(0) * 2) - 1);
        int[] places = [.. Enumerable.Range(0, features).Select(feature => Array.IndexOf(columns, feature))];
        double[] isStraight = Array.ConvertAll(places, place => place < 0 ? 0.0 : 1.0);
        return (row * Array.ConvertAll(isStraight, share => 1 - share))
            + (straight.Gather(places.Select(place => Math.Max(place, 0))) * isStraight);
    }

    public override void Write(ModelWriter writer)
    {
        writer.Part(Part);
        writer.Indices(ColumnsName, columns);
        writer.Array(OriginsName, origins);
        writer.Array(KneesName, knees);
    }

    // Overwrites the values with their deviations.
    private static double Skewness(Span<double> values)
    {
        TensorPrimitives.Subtract(values, TensorPrimitives.Average<double>(values), values);
        (double squares, double cubes) = (0, 0);
        foreach (double value in values)
        {
            (squares, cubes) = (squares + (value * value), cubes + (value * value * value));
        }

        return squares > 0 ? cubes * Math.Sqrt(values.Length) / Math.Pow(squares, 1.5) : 0;
    }
}
