namespace FlagTrick.Cli.Reading.Layouts;

/// <summary>Recognises a first row of wavelengths, wavenumbers or years, which names the columns.</summary>
/// <param name="first">The first row.</param>
/// <param name="below">The other sampled rows.</param>
/// <param name="positions">The cells of the first row that hold numbers.</param>
internal sealed class AxisDetection(SampleRow first, IReadOnlyList<SampleRow> below, int[] positions)
{
    /// <summary>Fewer numbers than this may fall in order by chance.</summary>
    private const int ManyNumbers = 6;

    /// <summary>How much one step of an even axis may differ from the last, for rounding or a change of unit.</summary>
    private const double StepChange = 0.25;

    private readonly double[] axis = Values(first, positions);

    /// <summary>Whether the row is in order as no measurement would be.</summary>
    public bool IsCertain()
    {
        if (axis.Length < 3 || below.Count == 0 || !IsMonotone(axis))
        {
            return false;
        }

        double[][] rows = [.. below.Select(row => Values(row, positions))];
        bool isEven = IsEven(axis);
        bool areWavelengths = axis.Length >= ManyNumbers && axis.All(value => value is >= 100 and <= 50_000);
        return ((isEven || areWavelengths) && IsFarFrom(rows))
            || (isEven && axis.Length >= ManyNumbers && 10 * rows.Count(IsMonotone) < rows.Length);
    }

    /// <summary>Whether the row is in order, and the next one is not.</summary>
    public bool IsPossible() => below.Count > 0 && IsOrderly(axis) && !IsOrderly(Values(below[0], positions));

    private static double[] Values(SampleRow row, int[] positions) => Array.ConvertAll(positions, position =>
        NumberSyntax.TryParse(row[position], '.', out double value) && !row[position].Contains(',')
        || NumberSyntax.TryParse(row[position], ',', out value)
            ? value
            : double.NaN);

    private static double[] Steps(double[] values) => [.. values.Skip(1).Zip(values, (next, last) => next - last)];

    private static bool IsMonotone(double[] values) =>
        Steps(values) is var steps && (steps.All(step => step > 0) || steps.All(step => step < 0));

    private static bool IsEven(double[] values) =>
        Steps(values) is { Length: >= 2 } steps
        && steps.Skip(1).Zip(steps).All(pair => Math.Abs((pair.First / pair.Second) - 1) <= StepChange);

    private static bool IsOrderly(double[] values)
    {
        double[] steps = Steps(values);
        bool areYears = steps.Length >= 1 && values.All(year => double.IsInteger(year) && year is >= 1900 and < 2100);
        bool isRegular = steps.Length >= 2 && steps.All(step => step == steps[0]);
        return (isRegular || areYears || steps.Length >= 9) && IsMonotone(values);
    }

    // Whether the first row lies far outside the data's range, and the data rows are not all evenly spaced too.
    private bool IsFarFrom(double[][] rows)
    {
        double[] all = [.. rows.SelectMany(row => row).Where(double.IsFinite).DefaultIfEmpty()];
        (double low, double high) = (all.Min(), all.Max());
        double margin = high - low;
        return axis.All(value => value > high + margin || value < low - margin) && !rows.All(IsEven);
    }
}
