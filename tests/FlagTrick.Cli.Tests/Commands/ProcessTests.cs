using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

/// <summary>What only a process of its own can show.</summary>
public sealed class ProcessTests : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);
    private static readonly string Digits = Repository.Sample("digits");

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    // The count covers every thread, so other tests must not share the process.
    [Theory]
    [InlineData("pca")]
    [InlineData("robust")]
    [InlineData("robust --solver lbfgs --threads 1")]
    [InlineData("lda")]
    [InlineData("lda --scale none")]
    [InlineData("cluster --beta 0.01 --max-iterations 20")]
    [InlineData("kernel")]
    [InlineData("adapt")]
    [InlineData("angular")]
    [InlineData("complete")]
    public void AWarmFitAllocatesNothing(string method)
    {
        string[] target = method == "adapt" ? ["--target", Moons] : [];
        string[] fit = [.. ToolRun.Words(method), Moons, .. target];
        JsonElement json = Finish(Start($"bench {fit} --label label --duration 0 --json")).Json;
        Assert.Equal(0, json.GetProperty("allocatedBytes").GetInt64());
        Assert.InRange(json.GetProperty("medianSeconds").GetDouble(), 0, json.GetProperty("p99Seconds").GetDouble());
    }

    [Fact]
    public void TheEnvironmentChoosesTheBackEnd()
    {
        JsonElement info = Finish(Start($"info --json", ("FLAGTRICK_BACKEND", "managed"))).Json;
        Assert.Equal("managed", info.GetProperty("backend").GetString());
        Assert.Equal(Backend.VectorBits, info.GetProperty("vectorBits").GetInt32());
        Finish(Start($"info", ("FLAGTRICK_BACKEND", "cuda"))).Failed("must be auto, mkl, openblas or managed");
        Finish(Start($"fit pca {Iris}", ("FLAGTRICK_BACKEND", "mkl"), ("FLAGTRICK_BLAS_PATH", folder["absent.so"])))
            .Failed("absent.so");
    }

    [Fact]
    public void ALocaleWithDecimalCommasChangesNothing()
    {
        FormattableString line = $"fit robust {Wine} --label label --contamination 0.05 --threads 1";
        ToolRun german = Finish(Start(line, ("LC_ALL", "de_DE.UTF-8"), ("LANG", "de_DE.UTF-8")));
        Assert.Equal(ToolRun.Of(line).Lines, german.Lines);
    }

    [SkippableFact]
    public void AnInterruptedFitLeavesTheOldModel()
    {
        Skip.If(OperatingSystem.IsWindows());
        folder.Write("model.flag", "old");
        Process tool = Start($"fit robust {Iris} --solver descent --restarts 2000000000 --output {folder.Model}");

        // The notice about the text column shows that the handler is in place.
        Assert.StartsWith("warning:", tool.StandardError.ReadLine());
        Interrupt(tool);
        Finish(tool).Failed("Interrupted", status: 1);
        Assert.Equal(["model.flag"], folder.Names);
        Assert.Equal("old", File.ReadAllText(folder.Model));
    }

    [SkippableFact]
    public void AnInterruptionEndsAWaitForInput()
    {
        Skip.If(OperatingSystem.IsWindows());
        Process tool = Start($"fit pca -");

        // This is more than a pipe holds, so the tool is reading by the time that it is written.
        tool.StandardInput.Write(Csv(Draw(20_000, 3)));
        Interrupt(tool);
        Finish(tool).Failed("Interrupted", status: 1);
    }

    [Fact]
    public void AClosedPipeEndsQuietly()
    {
        ToolRun.Of($"fit pca {Digits} --label label --output {folder.Model}").Succeeded();
        using Process tool = Start($"transform {folder.Model} {Digits}");
        Assert.StartsWith("z1,z2", tool.StandardOutput.ReadLine());
        tool.StandardOutput.Close();
        Assert.Empty(tool.StandardError.ReadToEnd());
        tool.WaitForExit();
        Assert.Equal(0, tool.ExitCode);
    }

    [SkippableFact]
    public async Task ANamedPipeIsWrittenAndNotReplaced()
    {
        Skip.If(OperatingSystem.IsWindows());
        ToolRun.Of($"fit pca {Digits} --label label --output {folder.Model}").Succeeded();
        string pipe = folder["pipe"];
        using var maker = Process.Start("mkfifo", [pipe]);
        await maker.WaitForExitAsync();
        using var reader = Process.Start(new ProcessStartInfo("cat", [pipe]) { RedirectStandardOutput = true })!;
        try
        {
            Task<string> received = reader.StandardOutput.ReadToEndAsync();
            ToolRun.Of($"transform {folder.Model} {Digits} --output {pipe}").Succeeded();
            Assert.Equal(0, new FileInfo(pipe).Length);
            Assert.Equal(ToolRun.Of($"transform {folder.Model} {Digits}").Output, await received);
        }
        finally
        {
            reader.Kill();
        }
    }

    [SkippableFact]
    public void AnInterruptionEndsAWriteThatNobodyReads()
    {
        Skip.If(OperatingSystem.IsWindows());
        ToolRun.Of($"fit pca {Digits} --label label --output {folder.Model}").Succeeded();
        Process tool = Start($"transform {folder.Model} {Digits} --output /dev/stdout");

        // The rest is more than a pipe holds.
        Assert.StartsWith("z1,z2", tool.StandardOutput.ReadLine());
        Interrupt(tool);
        bool hasEnded = tool.WaitForExit(Patience);
        Finish(tool).Failed("Interrupted", status: 1);
        Assert.True(hasEnded);
    }

    [Fact]
    public void AStreamEndsWhenNobodyReadsItsResults()
    {
        ToolRun.Of($"fit pca {Iris} --label label --output {folder.Model}").Succeeded();
        using Process tool = Start($"score {folder.Model} -");
        tool.StandardOutput.Close();
        tool.StandardInput.Write("5.1,3.5,1.4,0.2\n");
        tool.StandardInput.Flush();

        Assert.Equal(OperatingSystem.IsLinux(), tool.WaitForExit(OperatingSystem.IsLinux() ? Patience : TimeSpan.Zero));
        tool.Kill();
    }

    private static Process Start(FormattableString line, params (string Name, string Value)[] environment)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        var start = new ProcessStartInfo(host, [typeof(Tool).Assembly.Location, .. ToolRun.Split(line)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    // A background job ignores SIGINT and so do its children; the tool treats SIGTERM alike.
    private static void Interrupt(Process tool)
    {
        const ulong InterruptBit = 2;
        string? ignored = OperatingSystem.IsLinux()
            ? File.ReadLines($"/proc/{tool.Id}/status")
                .Single(line => line.StartsWith("SigIgn:", StringComparison.Ordinal))
            : null;
        bool hears = ignored is not null
            && (ulong.Parse(ignored[7..], NumberStyles.HexNumber, CultureInfo.InvariantCulture) & InterruptBit) == 0;
        using var sender = Process.Start("sh", ["-c", $"kill -s {(hears ? "INT" : "TERM")} {tool.Id}"]);
        sender.WaitForExit();
    }

    private static ToolRun Finish(Process tool)
    {
        using (tool)
        {
            Task<string> output = tool.StandardOutput.ReadToEndAsync();
            Task<string> error = tool.StandardError.ReadToEndAsync();
            if (!tool.WaitForExit(Patience))
            {
                tool.Kill();
                Assert.Fail("The tool hangs.");
            }

            return new ToolRun(tool.ExitCode, output.Result, error.Result);
        }
    }
}
