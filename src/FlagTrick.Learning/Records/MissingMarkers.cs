using System.Globalization;

namespace FlagTrick.Words;

/// <summary>The user's own spellings of a missing value. A number matches by value, so -999 is also -999.0.</summary>
/// <remarks>The tool compiles this file too.</remarks>
internal sealed class MissingMarkers(IReadOnlyList<string> markers)
{
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> texts = markers
        .Select(marker => marker.Trim())
        .ToHashSet(StringComparer.OrdinalIgnoreCase)
        .GetAlternateLookup<ReadOnlySpan<char>>();

    private readonly double[] numbers = [.. markers.SelectMany(Values)];

    public bool IsEmpty => markers.Count == 0;

    public bool HasNumbers => numbers.Length > 0;

    public bool Match(ReadOnlySpan<char> cell) => !IsEmpty && texts.Contains(cell);

    public bool Match(double value) => numbers.Contains(value);

    // A float32 table holds the marker rounded to a float, so both values match.
    private static double[] Values(string marker) =>
        double.TryParse(marker.Replace('\u2212', '-'), CultureInfo.InvariantCulture, out double value)
            ? [value, (float)value]
            : [];
}
