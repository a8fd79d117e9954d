using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace FlagTrick.Tests;

public partial class ArchitectureTests
{
    private static readonly string[] Layers = ["Native", "Kernels", "Api", "Learning"];

    [Fact]
    public void ProjectsDependOnlyDownward()
    {
        string[] projects =
        [
            .. Directory
                .GetDirectories(Path.Combine(Repository.Root, "src"))
                .Select(folder => folder.Split("FlagTrick.")[^1])
                .Order(),
        ];
        Assert.Equal(["Api", "CApi", "Cli", "Extensions", "Kernels", "Learning", "ML", "Native", "Onnx"], projects);
        foreach (string project in projects)
        {
            IEnumerable<string> below = Layers
                .TakeWhile(layer => layer != project)
                .Concat(project == "Cli" ? ["Onnx"] : [])
                .Select(layer => $"FlagTrick.{layer}");
            Assert.Empty(
                References(project, "ProjectReference").Select(Path.GetFileNameWithoutExtension).Except(below));
        }
    }

    [Fact]
    public void LibrariesTakeNoDependencyOfTheToolOrOfAPeer() =>
        Assert.Equal(
            ["System.IO.Hashing", "System.Numerics.Tensors"],
            Layers.SelectMany(layer => References(layer, "PackageReference")).Order());

    [Fact]
    public void TheLowerLayersArePrivateAndTheRestIsOneNamespace()
    {
        Assert.Empty(typeof(FlagTrick.Native.Lapack).Assembly.GetExportedTypes());
        Assert.Empty(typeof(FlagTrick.Kernels.Arena).Assembly.GetExportedTypes());
        Assert.All(typeof(Signature).Assembly.GetExportedTypes(), type => Assert.Equal("FlagTrick", type.Namespace));
    }

    [Theory]
    [InlineData("Api")]
    [InlineData("Learning")]
    public void PointersIntrinsicsAndPrintingStayOutOfTheUpperLayers(string project)
    {
        string folder = Path.Combine(Repository.Root, "src", $"FlagTrick.{project}");
        string[] files =
        [
            .. Directory
                .EnumerateFiles(folder, "*.cs", SearchOption.AllDirectories)
                .Where(file => !Path.GetRelativePath(folder, file).StartsWith("obj", StringComparison.Ordinal)),
        ];
        Assert.NotEmpty(files);
        Assert.All(files, file => Assert.DoesNotMatch(Forbidden(), File.ReadAllText(file)));
    }

    [Theory]
    [InlineData("FlagTrick.Tests", "FlagTrick.")]
    [InlineData("FlagTrick.Learning.Tests", "FlagTrick.Learning/")]
    [InlineData("FlagTrick.Cli.Tests", "FlagTrick.Cli/")]
    public void TestFoldersMirrorTheSource(string project, string source)
    {
        string root = Path.Combine(Repository.Root, "tests", project);
        string[] folders =
        [
            .. Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
                .Select(file => Path.GetDirectoryName(Path.GetRelativePath(root, file))!)
                .Where(folder => folder != "" && !folder.StartsWith("obj", StringComparison.Ordinal)),
        ];

        Assert.NotEmpty(folders);
        Assert.All(folders, folder =>
            Assert.True(Directory.Exists(Path.Combine(Repository.Root, "src", source + folder)), folder));
    }

    private static IEnumerable<string> References(string project, string kind) =>
        XDocument
            .Load(Path.Combine(Repository.Root, "src", $"FlagTrick.{project}", $"FlagTrick.{project}.csproj"))
            .Descendants(kind)
            .Select(element => element.Attribute("Include")?.Value)
            .OfType<string>();

    [GeneratedRegex(@"\bunsafe\b|Runtime\.Intrinsics|\bConsole\.")]
    private static partial Regex Forbidden();
}
