using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Takes labels and targets from any sequence.</summary>
internal static class Lists
{
    public static ReadOnlySpan<T> Copy<T>(
        IEnumerable<T> values, [CallerArgumentExpression(nameof(values))] string name = "") =>
        (values ?? throw new ArgumentNullException(name)).ToArray();
}
