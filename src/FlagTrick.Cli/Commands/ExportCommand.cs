using System.CommandLine;
using FlagTrick.Cli.Arguments;
using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;
using FlagTrick.Onnx;

namespace FlagTrick.Cli.Commands;

internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> model = Declare.File("MODEL", "A file saved by fit --output, or by the library.");
    private readonly Option<string?> output = Declare.Text("--output", "FILE", "NAME.h for C; otherwise ONNX.");
    private readonly Option<bool> doubles = Declare.Flag("--double-rows", "Take and give doubles, not floats.");

    public ExportCommand()
        : base("export", "Write a model as plain C or as ONNX, for a host without FlagTrick.")
    {
        Arguments.Add(model);
        AddOptions(output, doubles);
    }

    public override string[] Examples =>
        ["export model.flag --output model.onnx", "export model.flag --output model.h"];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        OutputFile file = OutputFile.Check(parsed.GetValue(output), output.Name, parsed.GetValue(model))
            ?? throw new InputException("export needs the file to write: --output FILE.onnx, or NAME.h.");
        bool doubleRows = parsed.GetValue(doubles);
        ModelExport export = ServingCommand.Load(parsed.GetValue(model)!) switch
        {
            { Classifier: { } classifier } => ModelExport.Of(classifier, doubleRows),
            { Regressor: { } regressor } => ModelExport.Of(regressor, doubleRows),
            var saved => ModelExport.Of(saved.Model, doubleRows),
        };
        string path = parsed.GetValue(output)!;
        file.Write(terminal, Path.GetExtension(path).ToUpperInvariant() is ".H" or ".HPP"
            ? stream => export.ExportC(stream, Path.GetFileNameWithoutExtension(path))
            : export.ExportOnnx);
        foreach (FlagMessage warning in export.Warnings)
        {
            terminal.Warn(Spelling.Text(warning));
        }
    }
}
