using System.Reflection;
using System.Text.RegularExpressions;

namespace FlagTrick.Learning.Tests.Methods;

public class RegistryTests
{
    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    [Fact]
    public void EveryMethodIsRegisteredOnce() =>
        Assert.Equal(Enum.GetValues<Method>(), FlagMethod.All.Select(definition => definition.Method).Order());

    [Theory]
    [MemberData(nameof(Methods))]
    public void NoMethodIsNamedInMoreThanThreeFiles(Method method)
    {
        // The enumeration, which declares the member, is one of the three.
        string[] naming = [.. Sources().Where(text => Regex.IsMatch(text, $@"\bMethod\.{method}\b"))];
        Assert.InRange(1 + naming.Length, 2, 3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void EveryMethodIsDeclaredInCAndInCpp(Method method)
    {
        string constant = $"FLAGTRICK_METHOD_{method.ToString().ToUpperInvariant()}";
        Assert.Contains($"{constant} = {(int)method}", Header("flagtrick.h"));
        Assert.Contains($"= {constant},", Header(Path.Combine("flagtrick", "enums.hpp")));

        static string Header(string name) =>
            File.ReadAllText(Path.Combine(Repository.Root, "src", "FlagTrick.CApi", "include", name));
    }

    [Fact]
    public void EveryOptionIsCommonOrBelongsToAMethod()
    {
        string[] common =
        [
            "Center", "Scale", "LevelWeights", "FeatureNames", "Encoder", "Contamination", "WarmStart", "Solve",
            "Workspace",
        ];
        IEnumerable<string> owned = FlagMethod.All.SelectMany(definition => definition.Options);
        Assert.Empty(typeof(FitOptions).GetProperties().Select(each => each.Name).Except([.. common, .. owned]));
    }

    [Fact]
    public void TheManualsTableHasEveryOption()
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "models.md"));
        Assert.All(typeof(FitOptions).GetProperties(), option => Assert.Matches($@"\n\|[^|]*`{option.Name}`", manual));
    }

    [Fact]
    public void TheToolSeesOnlyThePublicApi() => Assert.DoesNotContain(
        new[] { typeof(FlagModel), typeof(Signature) }.SelectMany(type =>
            type.Assembly.GetCustomAttributes<System.Runtime.CompilerServices.InternalsVisibleToAttribute>()),
        friend => friend.AssemblyName == "FlagTrick.Cli");

    [Fact]
    public void AFitterChosenAtRunTimeGivesTheSameModelAndSolvesAgainWithoutAllocating()
    {
        double[,] rows = new Random(1).Rows(50, 6);
        using var fitter = new FlagFitter(Method.Robust, rows, [1, 2]);
        Expect.Refused<InvalidOperationException>("Solve first", () => fitter.ToModel(rows));
        Expect.NoAllocation(() => fitter.Solve(rows));
        Assert.Equal(Fits.Bytes(RobustPca.Fit(rows, [1, 2]).Save), Fits.Bytes(fitter.ToModel(rows).Save));
        Expect.Refused("made for 50 x 6", () => fitter.Solve(new double[49, 6]));
        Expect.Refused("from rows alone", () => new FlagFitter(Method.Graph, rows).Dispose());
    }

    private static IEnumerable<string> Sources() =>
        Directory.EnumerateFiles(Path.Combine(Repository.Root, "src"), "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText);
}
