using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Serving;

namespace FlagTrick.Cli.Commands;

internal sealed class TransformCommand : ServingCommand
{
    private readonly Option<int?> dimension =
        Declare.Integer("--dimension", "How many coordinates. Default: the last level's.", 1);

    private readonly Option<bool> unit = Declare.Flag("--unit", "Scale each row's coordinates to length 1.");

    public TransformCommand()
        : base("transform", "Write each row's coordinates in a model's flag.")
    {
        Options.Insert(0, dimension);
        Options.Insert(1, unit);
    }

    public override string[] Examples => ["transform model.flag data.csv --dimension 2"];

    /// <summary>The number that --dimension asks for.</summary>
    public static int Coordinates(int? given, Signature signature) => given > signature.Dimension
        ? throw new InputException(
            $"--dimension is {given}, but must be from 1 to {signature.Dimension}: the model's "
            + $"signature is {signature}.")
        : given ?? signature.Dimension;

    protected override Func<RecordStream, Service> Prepare(ParseResult parsed, ModelFile saved)
    {
        int count = Coordinates(parsed.GetValue(dimension), saved.Model.Signature);
        IEnumerable<string> header = Enumerable.Range(1, count).Select(coordinate => $"z{coordinate}");
        return _ => parsed.GetValue(unit)
            ? Service.OfNumbers(header, saved.Model.TransformUnit)
            : Service.OfNumbers(header, saved.Model.Transform) with { ComputeSparse = saved.Model.Transform };
    }
}
