using System.CommandLine;
using System.Numerics.Tensors;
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
            stream.ServesEmptyRows |= fillsAbsent;
            stream.ServesBlankRecords = fillsAbsent;
            return Service.OfFeatures(stream, Fill) with { ComputeSparse = fillsAbsent ? flag.Impute : null };
        };

        void Fill(ReadOnlySpan<double> row, Span<double> filled) =>
            flag.Impute(fillsAbsent && TensorPrimitives.IsNaNAll(row) ? flag.Center : row, filled);
    }
}
