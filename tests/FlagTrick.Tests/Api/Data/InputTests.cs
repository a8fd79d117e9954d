using FlagTrick.Tests.Kernels;

namespace FlagTrick.Tests.Api.Data;

public class InputTests
{
    public static TheoryData<BackendKind> Kinds => Backends.All;

    [Fact]
    public void JaggedRowsAreCopiedIfTheyAreEven()
    {
        Assert.Equal(6, MatrixView.CopyOf(new double[][] { [1, 2, 3], [4, 5, 6] })[1, 2]);
        Assert.Equal(3, MatrixView.CopyOf(new List<float[]> { new float[] { 1 }, new float[] { 3 } })[1, 0]);
        Expect.Refused("Row 1 has length 1, but row 0 has 2", () => MatrixView.CopyOf(new double[][] { [1, 2], [3] }));
    }

    [Fact]
    public void WrongArgumentsAreNamed()
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = new Random(1).Rows(6, 3);
        var signature = new Signature(3, [1]);
        double[] basis = [2, 0, 0];
        Expect.Refused("samples has no rows", () => Solve(new double[0, 3]));
        Expect.Refused("has 4 columns, but the signature has 3", () => Solve(new double[5, 4]));
        Expect.Refused("basis has 2 values, but must have 3", () =>
            RobustProblem.Solve(rows, signature, new double[2], workspace));
        Expect.Refused("not a flag", () => Solve(rows, new() { WarmStart = true }));
        Expect.Refused("weight of row 2 is -1", () => Solve(new Samples(rows) { Weights = [1, 1, -1, 1, 1, 1] }));
        Expect.Refused("no rows with weight", () => Solve(new Samples(rows) { Weights = new double[6] }));
        Expect.Refused("Weights has 1 values", () => Solve(new Samples(rows) { Weights = [1] }));
        Expect.Refused("Center holds NaN at index 1", () => Solve(new Samples(rows) { Center = [0, double.NaN, 0] }));
        Expect.Refused("Scale is 0", () => Solve(new Samples(rows) { Scale = [1, 0, 1] }));
        Expect.Refused("Newton does not apply", () => Solve(rows, new() { Solver = Solver.Newton }));
        Expect.Refused("Solver is 99", () => Solve(rows, new() { Solver = (Solver)99 }));
        Expect.Refused("Tolerance is NaN", () => Solve(rows, new() { Tolerance = double.NaN }));
        Expect.Refused("MaxIterations is -1", () => Solve(rows, new() { MaxIterations = -1 }));
        Expect.Refused("too large to add up", () => Solve(Dense.Create(600, 3, (_, _) => double.MaxValue)));
        Expect.Refused("label of row 5 is 2", () =>
            LdaProblem.Solve(new Samples(rows) { Labels = [0, 1, 0, 1, 0, 2] }, 2, signature, basis, workspace));
        Expect.Refused("need 8", () => _ = new MatrixView(new double[7], 2, 3, 5));
        Expect.Refused("stride is 2", () => _ = new MatrixView(new double[7], 2, 3, 2));
        Assert.Equal([2, 0, 0], basis);

        void Solve(Samples samples, SolveOptions options = default) =>
            RobustProblem.Solve(samples, signature, basis, workspace, options);
    }

    // Beyond 16 MB the rows are not copied, and a small centre is taken out of the products instead.
    [Theory]
    [InlineData(0.1, 0.01)]
    [InlineData(0.1, 1e-7)]
    [InlineData(1e6, 0.01)]
    public void ALargeTableWithACentreEqualsItsCentredCopy(double offset, double noise)
    {
        using Workspace workspace = Backends.Open(threads: 2);
        var random = new Random(5);
        double[,] rows = random
            .Rows(3001, 2)
            .Times(random.Gaussian(2, 701))
            .Plus(random.Gaussian(3001, 701), noise)
            .Map(value => value + offset);
        double[] center = [.. Enumerable.Repeat(offset, 701)];
        var signature = new Signature(701, [2]);
        (double[] expected, double[] basis) = (new double[1402], new double[1402]);
        double cost = RobustProblem.Solve(rows.Map(value => value - offset), signature, expected, workspace).Objective;
        Expect.Close(
            cost,
            RobustProblem.Solve(new Samples(rows) { Center = center }, signature, basis, workspace).Objective,
            1e-10);
        Expect.Close(expected, basis, 1e-6);
        Expect.Below(workspace.Capacity, rows.Length * 2);
    }

    [SkippableFact]
    public unsafe void OffsetsReachBeyondTwoToThe31Elements()
    {
        // The pages between the rows are never touched, so they take no memory.
        Skip.IfNot(GuardedMemory.IsSupported);
        const long Stride = 5_000_000;
        using var memory = new GuardedMemory(guardStart: false);
        using Workspace workspace = Backends.Open();
        double[,] rows = new Random(2).Rows(1000, 6).Map(value => (float)value);
        float* data = memory.Take<float>(1000 * Stride);
        for (int cell = 0; cell < rows.Length; cell++)
        {
            data[(cell / 6 * Stride) + (cell % 6)] = (float)rows[cell / 6, cell % 6];
        }

        var view = MatrixView.FromAddress<float>((nint)data, 1000, 6, Stride);
        var signature = new Signature(6, [1, 2]);
        double[] basis = new double[12];
        double expected = RobustProblem.Solve(rows, signature, basis, workspace).Objective;
        Expect.Close(expected, RobustProblem.Solve(view, signature, basis, workspace).Objective, 1e-12);
        Expect.Close(expected, RobustProblem.Evaluate(view, signature, basis, default, workspace), 1e-12);
        Assert.Equal(rows[999, 5], view.Slice(990, 10)[9, 5]);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void WideRowsFormNoSquareOfTheFeatures(BackendKind kind)
    {
        const int Features = 6000;
        var random = new Random(3);
        double[,] narrow = random.Classes(30, 30, 3, out int[] labels);
        double[,] rows = narrow.Times(random.Frame(30, Features));
        using Workspace workspace = Backends.Open(kind);
        Expect.Close(Objectives(narrow), Objectives(rows), 1e-7);
        Expect.Below(workspace.Capacity, 8.0 * Features * Features / 10);

        double[] Objectives(double[,] data)
        {
            var signature = new Signature(data.Width(), [1, 2]);
            double[] basis = new double[signature.BasisLength];
            return
            [
                Math.Log(PcaProblem.Solve(data, signature, basis, workspace).Objective),
                Math.Log(RobustProblem.Solve(data, signature, basis, workspace).Objective),
                Math.Log(AngularProblem.Solve(data, AngularLoss.Angle, signature, basis, workspace).Objective),
                Math.Log(
                    LdaProblem.Solve(new Samples(data) { Labels = labels }, 3, signature, basis, workspace).Objective),
            ];
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void ADirectionLostToSquaringIsReported(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        var random = new Random(4);
        double[,] rows = random.Gaussian(50, 3).Times(Dense.Diagonal(1, 1e-3, 1e-9)).Times(random.Frame(3, 6));
        double[] basis = new double[18];
        Assert.Equal(2, PcaProblem.Solve(rows, new Signature(6, [1, 3]), basis, workspace).SupportedDimensions);
        Expect.Orthonormal(basis, 6);
    }
}
