using FlagTrick.Cli.Output;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Output;

public sealed class OutputFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void PathsAreCheckedBeforeTheDataIsRead()
    {
        ToolRun.Of($"fit pca absent.csv --output {folder["no/model.flag"]}").Failed("its folder does not exist");
        ToolRun.Of($"fit pca absent.csv --report {folder.Root}").Failed("is a folder");
        ToolRun.Of($"fit pca absent.csv --output -").Failed("needs the name of a file");
        ToolRun.Of($"fit pca absent.csv --output {folder.Model} --report {folder.Model}").Failed("would overwrite");
        Assert.Empty(folder.Names);
    }

    [SkippableFact]
    public void AnInputIsNeverOverwrittenUnderAnyName()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege.");
        string data = folder.Write("data.csv", Csv(Draw(9, 3)));
        File.CreateSymbolicLink(folder["link.csv"], data);
        Directory.CreateSymbolicLink(folder["again"], folder.Root);
        ToolRun.Of($"fit pca {data} --output {folder.Model}").Succeeded();
        foreach (string name in new[] { "data.csv", "./data.csv", "link.csv", "again/data.csv" })
        {
            ToolRun.Of($"fit pca {data} --output {folder[name]}").Failed("would overwrite");
        }

        ToolRun.Of($"score {folder.Model} {data} --output {folder.Model}").Failed("would overwrite");
        Assert.Equal(Csv(Draw(9, 3)), File.ReadAllText(data));
    }

    [SkippableFact]
    public void AFullDiskIsOneLineAndStatus1()
    {
        Skip.IfNot(File.Exists("/dev/full"));
        ToolRun.Of($"fit pca {Iris} --output /dev/full").Failed("/dev/full cannot be written", status: 1);
        using var full = new FileStream("/dev/full", FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
        using var error = new StringWriter();
        int status = Tool.Run(["info"], new Terminal(Stream.Null, full, error));
        new ToolRun(status, "", error.ToString()).Failed("No space", status: 1);
    }

    [Fact]
    public void AnInterruptedWriteLeavesTheOldFile()
    {
        using var interruption = new CancellationTokenSource();
        var terminal = new Terminal(Stream.Null, Stream.Null, TextWriter.Null) { Cancellation = interruption.Token };
        OutputFile file = OutputFile.Check(folder.Write("scores.csv", "old"), "--output")!;
        Assert.Throws<OperationCanceledException>(() => file.WriteText(terminal, writer =>
        {
            writer.Write("half");
            interruption.Cancel();
        }));
        Assert.Equal(["scores.csv"], folder.Names);
        Assert.Equal("old", File.ReadAllText(folder["scores.csv"]));
    }
}
