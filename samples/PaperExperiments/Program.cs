using FlagTrick;
using FlagTrick.Cli.Output;
using PaperExperiments;

// The experiments of Szwagier and Pennec, "Nested Subspace Learning with Flags", arXiv:2502.06022.
if (args is [_, _, ..] or [['-', ..]])
{
    Console.Error.WriteLine("Usage: dotnet run -c Release --project samples/PaperExperiments [OUTPUT_FOLDER]");
    return 2;
}

var terminal = new Terminal(Stream.Null, Console.OpenStandardOutput(), Console.Error);
try
{
    string folder = args.FirstOrDefault() ?? Path.Combine("artifacts", "paper");
    Directory.CreateDirectory(folder);
    var notebook = new Notebook(terminal, folder);
    var nestedness = new NestednessExperiments(notebook);
    nestedness.Views("haystack", Method.Robust);
    nestedness.Views(DataSets.FiveClusters, Method.Lda);
    nestedness.Views("moons", Method.Cluster, beta: 0.01, picture: "nesting.svg");
    nestedness.FullSignature("digits", Method.Lda, last: 63);
    nestedness.FullSignature("breast-100", Method.Cluster, last: 99, beta: 0.001);
    OutlierExperiment.Run(notebook);
    ClassificationExperiment.Run(notebook);
    notebook.Save("index.html", notebook.Page.Write);
    return 0;
}
catch (Exception error)
{
    return Failures.Report(error, terminal);
}
