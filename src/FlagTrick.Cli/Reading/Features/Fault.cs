namespace FlagTrick.Cli.Reading.Features;

/// <summary>What is wrong with a cell.</summary>
/// <param name="Problem">A clause that quotes the cell.</param>
/// <param name="Advice">A sentence, if this kind of fault has a remedy of its own.</param>
internal sealed record Fault(string Problem, string? Advice = null)
{
    public long Line { get; init; }
}
