namespace FlagTrick.Tests.Api.Geometry;

public class GeometryTests
{
    public static TheoryData<BackendKind> Kinds => Backends.All;

    [Theory]
    [InlineData(new[] { 2, 2 }, "strictly increasing")]
    [InlineData(new[] { 3, 1 }, "strictly increasing")]
    [InlineData(new[] { 0, 1 }, "positive")]
    [InlineData(new[] { 1, 5 }, "below the number of features, 5")]
    [InlineData(new int[0], "empty")]
    public void ABadSignatureIsRefused(int[] dimensions, string cause) =>
        Expect.Refused(cause, () => _ = new Signature(5, dimensions));

    [Fact]
    public void LevelWeightsGiveVectorWeights()
    {
        var signature = new Signature(6, [1, 3, 4], [2, 1, 1]);
        Assert.Equal([0.5, 0.25, 0.25], signature.LevelWeights.ToArray());
        Assert.Equal([1, 0.5, 0.5, 0.25], signature.VectorWeights.ToArray());
        Assert.Equal("1,3,4", signature.ToString());
        Expect.Refused("levelWeights", () => _ = new Signature(6, [1, 3], [1, 0]));
        Expect.Refused("one for each level", () => _ = new Signature(6, [1, 3], [1]));
    }

    [Theory]
    [InlineData(1e-10)]
    [InlineData(0.7)]
    [InlineData((Math.PI / 2) - 1e-10)]
    [InlineData(Math.PI / 2)]
    public void SmallAndRightAnglesAreExact(double angle)
    {
        using Workspace workspace = Backends.Open();
        Expect.Close(
            angle,
            FlagGeometry.SubspaceDistance(3, [1, 0, 0], [Math.Cos(angle), Math.Sin(angle), 0], workspace),
            1e-14);
    }

    [Fact]
    public void PlantedAnglesAreFoundBetweenSubspacesOfUnequalDimension()
    {
        using Workspace workspace = Backends.Open();
        var random = new Random(1);
        double[] planted = [1e-9, 0.3, 1.5];
        double[,] frame = random.Frame(7, 9);
        double[,] tilted = Dense.Create(3, 9, (i, j) =>
            (Math.Cos(planted[i]) * frame[i, j]) + (Math.Sin(planted[i]) * frame[4 + i, j]));
        double[] angles = new double[3];
        FlagGeometry.PrincipalAngles(
            9, frame.Flat().AsSpan(0, 36), random.Frame(3, 3).Times(tilted).Flat(), angles, workspace);
        Expect.Close(planted, angles, 1e-14);
        double distance = FlagGeometry.Distance(
            new Signature(9, [2, 3]), frame.Flat().AsSpan(0, 27), tilted.Flat(), workspace);
        Expect.Close(Math.Sqrt((2 * 0.09) + 2.25), distance, 1e-12);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void RetractionIsThePolarFactor(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        Expect.ForAll(80, random =>
        {
            int features = random.Next(2, 30);
            Signature signature = random.Levels(features);
            double[] basis = random.Frame(signature.Dimension, features).Flat();
            double[] vector = random.Gaussian(1, basis.Length).Flat();
            double[] tangent = [.. vector];
            FlagGeometry.ProjectToTangent(signature, basis, tangent, workspace);
            double[] again = [.. tangent];
            FlagGeometry.ProjectToTangent(signature, basis, again, workspace);
            Expect.Close(tangent, again, 1e-13);
            Expect.Close(Dense.Dot(tangent, tangent), Dense.Dot(tangent, vector), 1e-9);

            // The polar factor Q of M is the orthonormal one that makes M Q' symmetric and M = (M Q') Q.
            double step = Math.Pow(10, random.Next(-8, 3));
            double[,] moved = basis.Shaped(features).Plus(tangent.Shaped(features), step);
            FlagGeometry.Retract(signature, basis, tangent, step, workspace);
            Expect.Orthonormal(basis, features);
            double[,] stretch = moved.Times(basis.Shaped(features).Transposed());
            Expect.Close(stretch.Flat(), stretch.Transposed().Flat(), 1e-12 * (1 + step));
            Expect.Close(moved.Flat(), stretch.Times(basis.Shaped(features)).Flat(), 1e-12 * (1 + step));
            double[] direct = moved.Flat();
            FlagGeometry.Orthonormalize(signature, direct, workspace);
            Expect.Close(direct, basis, 1e-11);
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void DependentVectorsAreCompletedAndRandomFlagsFollowTheirSeed(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        var signature = new Signature(4, [1, 3]);
        double[] vectors = [1e200, 0, 0, 0, 1e200, 0, 0, 0, 0, 0, 0, 0];
        FlagGeometry.Orthonormalize(signature, vectors, workspace);
        Expect.Orthonormal(vectors, 4);

        double[][] flags = [new double[12], new double[12], new double[12]];
        for (int index = 0; index < 3; index++)
        {
            FlagGeometry.Random(signature, flags[index], workspace, seed: index / 2);
        }

        Assert.Equal(flags[0], flags[1]);
        Assert.NotEqual(flags[0], flags[2]);
        Expect.Orthonormal(flags[2], 4);
    }

    [Fact]
    public void SeparateSubspacesAreNotNestedButTheFlagIs()
    {
        using Workspace workspace = Backends.Open();
        double[,] rows = Generate.Sample("wine", out string[] names);
        int[] labels = Generate.Numbers(names);
        var signature = new Signature(13, [1, 2, 5]);
        IReadOnlyList<NestednessLevel> lda = Nestedness.Compare(
            signature,
            (levels, basis) => LdaProblem.Solve(new Samples(rows) { Labels = labels }, 3, levels, basis, workspace),
            workspace,
            rows);
        Assert.Contains(lda, level => level.SeparateAngle > 0.1);
        Assert.All(lda, level => Expect.Below(level.FlagAngle, 1e-14));

        double[,] centered = rows.Centered();
        IReadOnlyList<NestednessLevel> pca = Nestedness.Compare(
            signature, (levels, basis) => PcaProblem.Solve(centered, levels, basis, workspace), workspace, rows);
        Assert.All(pca, level => Expect.Below(level.SeparateAngle, 1e-9));
        double[] along = centered.Times(pca[0].SeparateBasis.ToArray().Shaped(1)).Flat();
        Expect.Close(Dense.Dot(along, along) / Dense.Dot(centered.Flat(), centered.Flat()), pca[0].FlagVariance, 1e-12);
    }
}
