using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class ImputeCommand : ServingCommand
{
    private readonly Option<bool> unbounded =
        Declare.Flag("--unbounded", "Let a fill leave the range that its feature had in training.");

    public ImputeCommand()
        : base("impute", "Write the table's features with the missing cells filled in.")
    {
        RemoveOption("--missing");
        AddOptions([unbounded]);
    }

    public override string[] Examples => ["impute complete.flag holes.csv --output filled.csv"];

    protected override bool KeepsHoles => true;

    protected override Func<RecordStream, Service> Prepare(ParseResult parsed, ModelFile saved)
    {
        FlagModel flag = parsed.GetValue(unbounded) ? saved.Model.WithUnboundedFills() : saved.Model;
        if (!flag.CanImpute)
        {
            throw new InputException(
                $"This {Spelling.Of(flag.Method)} model is {(flag.Components.IsEmpty ? "not linear" : "whitened")}, "
                + "so it cannot fill in cells. Use a model from fit complete.");
        }

        bool fillsAbsent = FlagMethod.Of(flag.Method).Traits.HasFlag(MethodTraits.AbsentIsMissing);
        return stream =>
        {
            stream.BlankRow = fillsAbsent ? Means(flag) : null;
            return Service.OfFeatures(stream, flag.Impute) with { ComputeSparse = fillsAbsent ? flag.Impute : null };
        };
    }

    // A sparse row with no entry gets each feature's mean, within its range.
    private static double[] Means(FlagModel flag)
    {
        double[] means = new double[flag.Features];
        flag.Impute(new SparseView(ReadOnlySpan<double>.Empty, [], [0, 0], flag.Features), means);
        return means;
    }
}
