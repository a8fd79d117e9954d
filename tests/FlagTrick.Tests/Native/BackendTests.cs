using System.Diagnostics;

namespace FlagTrick.Tests.Native;

public sealed class BackendTests : IDisposable
{
    private const string MklSymbols = """
        void MKL_Get_Version_String(char *text, int length) { text[0] = 0; }
        int MKL_Set_Num_Threads_Local(int count) { return 0; }
        void dgemm_(void) {}
        void dgesdd_(void) {}
        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public void Dispose() => folder.Delete(recursive: true);

    [SkippableTheory]
    [InlineData(BackendKind.Mkl, "Math Kernel Library")]
    [InlineData(BackendKind.OpenBlas, "OpenBLAS")]
    public void ANamedLibraryDoesTheWorkAndIsNeverGivenBadInput(BackendKind kind, string vendor)
    {
        Backends.Get(kind);
        Backend backend = Backends.LoadFresh(kind);
        Assert.Equal(kind, backend.Kind);
        Assert.Contains(vendor, backend.Version, StringComparison.Ordinal);
        Assert.True(File.Exists(backend.Path));

        using var workspace = new Workspace(new WorkspaceOptions { Backend = backend });
        var signature = new Signature(64, [1, 40]);
        double[] basis = new double[signature.BasisLength];
        double[,] rows = Generate.Sample("digits");
        double[,] spoiled = rows.Map(value => value == 16 ? double.NaN : value);
        Expect.Refused("NaN", () => RobustProblem.Solve(spoiled, signature, basis, workspace));
        Assert.Equal((0, 0, 0), backend.Lapack!.Calls);

        RobustProblem.Solve(rows, signature, basis, workspace);
        FlagGeometry.Random(signature, basis, workspace);
        (long products, long eigendecompositions, long decompositions) = backend.Lapack.Calls;
        Assert.True(products > 0 && eigendecompositions > 0 && decompositions > 0, $"{backend.Lapack.Calls}");

        using Workspace managed = Backends.Open();
        double[] expected = new double[basis.Length];
        FlagGeometry.Random(signature, expected, managed);
        Expect.Close(expected, basis, 1e-12);
    }

    [Fact]
    public void AMissingFileIsNamedWithItsReason()
    {
        string path = Path.Combine(folder.FullName, "absent.so");
        Expect.Refused<DllNotFoundException>(path + ": ", () => Backend.Load(BackendKind.Mkl, path));
        Expect.Refused<DllNotFoundException>(path + ": ", () => Backend.Parse("auto", path));
        File.WriteAllText(path, "text");
        Expect.Refused<DllNotFoundException>(path + ": ", () => Backend.Load(BackendKind.OpenBlas, path));
    }

    [Fact]
    public void TheEnvironmentsSpellingsAreChecked()
    {
        Assert.Equal(BackendKind.Managed, Backend.Parse(" Managed", null).Kind);
        Assert.Null(Backend.Parse("managed", null).Path);
        Expect.Refused("auto, mkl, openblas or managed", () => Backend.Parse("cuda", null));
    }

    [SkippableTheory]
    [InlineData("libplain.so", "int unrelated;", "lacks the symbols")]
    [InlineData("libpartial.so", MklSymbols, "lacks the symbol dsyevd_")]
    [InlineData("libmkl_rt.so.9", MklSymbols, "its part mkl_core is not in")]
    [InlineData("libother.so", "void openblas_get_config(void) {}", "it is OpenBlas, not Mkl")]
    [InlineData(
        "libwide.so",
        MklSymbols
            + "void dsyevd_(long a, long b, long c, long d, long e, long f, long g, long h, long i, long j, long *info) { *info = 0; }",
        "64-bit")]
    public void AnUnfitLibraryIsRefusedByName(string name, string source, string reason)
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists("/usr/bin/cc"), "This needs a C compiler.");
        string path = Path.Combine(folder.FullName, name);
        File.WriteAllText(path + ".c", source);
        using (var compiler = Process.Start("/usr/bin/cc", ["-shared", "-fPIC", "-o", path, path + ".c"]))
        {
            compiler.WaitForExit();
        }

        Expect.Refused<DllNotFoundException>(reason, () => Backend.Load(BackendKind.Mkl, path));
    }
}
