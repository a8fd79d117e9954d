using FlagTrick.Cli.Commands;
using static FlagTrick.Cli.Tests.TestTables;

namespace FlagTrick.Cli.Tests.Commands;

public sealed class UsageTests
{
    [Theory]
    [InlineData("", "Give one of the commands fit")]
    [InlineData("fti", "'fti'")]
    [InlineData("fit pca", "fit needs METHOD and DATA")]
    [InlineData("fit graph IRIS", "METHOD is 'graph'")]
    [InlineData("fit pca --bogus IRIS", "Unknown option '--bogus'")]
    [InlineData("fit pca IRIS --bogus 3", "Unknown option '--bogus'")]
    [InlineData("fit pca absent.csv", "absent.csv: there is no such file")]
    [InlineData("fit pca @absent.csv", "@absent.csv: there is no such file")]
    [InlineData("fit pca IRIS --signature 2,1", "strictly increasing")]
    [InlineData("fit pca IRIS --signature 0", "strictly increasing")]
    [InlineData("fit pca IRIS --signature 1-2000000000", "--signature is")]
    [InlineData("fit pca IRIS --signature 1,4", "below the number of features, 4")]
    [InlineData("fit kernel IRIS --signature 5 --landmarks 5", "below the number of landmarks, 5")]
    [InlineData("fit pca IRIS --level-weights 1,2", "--level-weights has 2 values")]
    [InlineData("fit pca IRIS --level-weights 1,0,1", "positive numbers")]
    [InlineData("fit pca IRIS --level-weights 1 --signature auto", "not --signature auto")]
    [InlineData("fit pca IRIS --solver fmf", "--solver fmf does not apply")]
    [InlineData("fit pca IRIS --restarts 2", "--restarts does not apply to pca")]
    [InlineData("fit pca IRIS --beta 0.1", "--beta does not apply to pca, only to cluster")]
    [InlineData("fit pca IRIS --neighbors 3", "--neighbors applies only to a classifier")]
    [InlineData("fit pca IRIS --threads 0", "from 1 to 1024")]
    [InlineData("fit pca IRIS --contamination 1", "from 0 to below 1")]
    [InlineData("fit pca IRIS --max-memory lots", "500MB")]
    [InlineData("fit pca IRIS --max-memory 1kB", "--max-memory")]
    [InlineData("fit pca IRIS --compare --json", "give --report")]
    [InlineData("fit lda IRIS", "needs --label")]
    [InlineData("fit lda IRIS --label kind", "'kind' matches no column")]
    [InlineData("fit cluster IRIS --beta 0,5", "with a point for decimals")]
    [InlineData("fit cluster IRIS --beta NaN", "--beta is 'NaN'")]
    [InlineData("fit cluster IRIS --clusters 151", "--clusters is 151")]
    [InlineData("fit cluster IRIS --signature auto", "no rule for cluster")]
    [InlineData("fit cluster IRIS --width 1 --graph-neighbors 5", "--width does not apply")]
    [InlineData("fit kernel IRIS --signature auto", "no rule for kernel")]
    [InlineData("fit kernel IRIS --degree 2", "--kernel polynomial")]
    [InlineData("fit adapt IRIS", "--target DATA")]
    [InlineData("fit adapt - --target -", "both be standard input")]
    [InlineData("fit adapt IRIS --target IRIS --compactness 1", "needs --label")]
    [InlineData("fit adapt IRIS --target IRIS --search-dimension 9", "--search-dimension is 9")]
    [InlineData("fit complete IRIS --missing drop", "--missing does not apply")]
    [InlineData("fit complete IRIS --scale whiten", "whole rows")]
    [InlineData("bench pca IRIS --output model.flag", "Unknown option '--output'")]
    [InlineData("score absent.flag IRIS", "absent.flag: there is no such file")]
    [InlineData("score IRIS IRIS", "not a FlagTrick model")]
    [InlineData("evaluate IRIS", "needs --label")]
    [InlineData("evaluate IRIS --label label --folds 151", "fewer than --folds 151")]
    [InlineData("evaluate IRIS --label label --protocol paper --scale whiten", "--scale must be none")]
    public void AMistakeIsOneLineAndStatus2(string line, string words)
    {
        var run = ToolRun.Of($"{ToolRun.Words(line).Select(word => word == "IRIS" ? Iris : word).ToArray()}");
        run.Failed(words);
        Assert.Empty(run.Output);
    }

    [Fact]
    public void EachCommandsHelpHasExamplesThatParse()
    {
        foreach (ToolCommand command in Tool.CreateRoot().Subcommands.Cast<ToolCommand>())
        {
            string help = ToolRun.Of($"{command.Name} --help").Succeeded().Output;
            Assert.Contains($"Examples:\n  flagtrick {command.Name}", help);
            Assert.All(command.Examples, example => Assert.Empty(Tool.CreateRoot().Parse(example).Errors));
        }
    }

    [Fact]
    public void ReadingOptionsReachTheReader()
    {
        const string Text = "a title\n1,5:2:NA\n3:4,5:1\n5:7:2\n6:1:9\n";
        string[] options =
            ToolRun.Words("--skip 1 --header no --delimiter : --decimal , --missing drop --encoding utf-8");
        var run = ToolRun.Of($"fit pca - {options} --json", Text);
        Assert.Equal(ToolRun.Of($"fit pca - --json", "3,4.5,1\n5,7,2\n6,1,9\n").Basis, run.Basis);
        Assert.StartsWith("warning: standard input", run.Error);
    }
}
