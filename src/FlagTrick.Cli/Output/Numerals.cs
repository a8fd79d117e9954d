using System.Globalization;

namespace FlagTrick.Cli.Output;

/// <summary>Rounds numbers for people, the same way in every locale.</summary>
internal static class Numerals
{
    public static string Whole(long value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Significant(double value, int digits = 5) =>
        (value + 0.0).ToString($"g{digits}", CultureInfo.InvariantCulture);

    public static string Fixed(double value, int decimals = 3) =>
        (value + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);

    public static string Percent(double share, int decimals = 1) => Fixed(100 * share, decimals) + "%";

    public static string Duration(double seconds) => seconds switch
    {
        >= 1 => $"{Fixed(seconds, 2)} s",
        >= 1e-3 => $"{Fixed(seconds * 1e3, 2)} ms",
        _ => $"{Fixed(seconds * 1e6, 1)} us",
    };
}
