using System.Text.Json;

namespace FlagTrick;

/// <summary>The spelling of each choice in model files.</summary>
internal static class EnumNames
{
    public static string Of<T>(T value)
        where T : struct, Enum => value switch
        {
            Solver.FastMedianFlag => "fmf",
            Solver.ConjugateGradient => "cg",
            Method method => method.ToString().ToLowerInvariant(),
            _ => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString()),
        };

    public static T? Parse<T>(string? name)
        where T : struct, Enum => name is not null && Members<T>.ByName.TryGetValue(name, out T value) ? value : null;

    private static class Members<T>
        where T : struct, Enum
    {
        public static readonly Dictionary<string, T> ByName = Enum.GetValues<T>().Distinct().ToDictionary(Of);
    }
}
