using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Onnx;

namespace FlagTrick.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> model = Declare.File("MODEL", "A file saved by fit --output, or by the library.");
    private readonly Option<string?> output = Declare.Text("--output", "FILE.onnx", "The file to write.");

    public ExportCommand()
        : base("export", "Write a model as an ONNX file, for any runtime to serve.")
    {
        Arguments.Add(model);
        AddOptions(output);
    }

    public override string[] Examples => ["export model.flag --output model.onnx"];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        OutputFile file = OutputFile.Check(parsed.GetValue(output), output.Name, parsed.GetValue(model))
            ?? throw new InputException("export needs the file to write: --output FILE.onnx.");
        Action<Stream> export = ServingCommand.Load(parsed.GetValue(model)!) switch
        {
            { Classifier: { } classifier } => classifier.ExportOnnx,
            { Regressor: { } regressor } => regressor.ExportOnnx,
            var saved => saved.Model.ExportOnnx,
        };
        file.Write(terminal, export);
    }
}
