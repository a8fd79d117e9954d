using System.Numerics;
using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels.Products;

public class ProductTests
{
    [Fact]
    public void TheWidthAskedForIsInUse()
    {
        // scripts/test-widths sets this beside the runtime's own switches.
        string? asked = Environment.GetEnvironmentVariable("FLAGTRICK_TEST_VECTOR_BITS");
        Assert.Contains($"{Backend.VectorBits}", asked is null ? ["128", "256", "512"] : new[] { asked });
    }

    [SkippableTheory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void ProductsMatchTheDefinitionAndStayInsideTheirBuffers(int bits)
    {
        Skip.If(
            bits > Backend.VectorBits || !GuardedMemory.IsSupported, "This machine lacks the width or guard pages.");
        Expect.ForAll(
            300,
            bits == 512 ? Check<Lanes512<double>, double>
                : bits == 256 ? Check<Lanes256<double>, double>
                : Check<Lanes128<double>, double>);
        Expect.ForAll(
            300,
            bits == 512 ? Check<Lanes512<float>, float>
                : bits == 256 ? Check<Lanes256<float>, float>
                : Check<Lanes128<float>, float>);
    }

    [SkippableFact]
    public unsafe void RowPassesReadOnlyTheCallersCells()
    {
        Skip.IfNot(GuardedMemory.IsSupported);
        using Workspace workspace = Backends.Open();
        Expect.ForAll(150, random =>
        {
            using var memory = new GuardedMemory(random.Next(4) == 0);
            (int count, int features, int gap) = (random.Next(1, 300), random.Next(2, 70), random.Next(3));
            double[,] rows = random.Gaussian(count, features).Map(value => (float)value);
            int length = (count * (features + gap)) - gap;
            var singles = new Span<float>(memory.Take<float>(length), length);
            singles.Fill(float.NaN);
            for (int cell = 0; cell < rows.Length; cell++)
            {
                singles[(cell / features * (features + gap)) + (cell % features)] = (float)
                    rows[cell / features, cell % features];
            }

            MatrixView view =
                random.Next(2) == 0
                    ? new MatrixView(memory.Copy(rows, gap))
                    : new MatrixView(singles, count, features, features + gap);
            var samples = new Samples(view) { Weights = memory.Copy(Dense.Create(1, count, (_, _) => 1), 0)[0] };
            Signature signature = random.Levels(features, 16);
            double[] basis = random.Frame(signature.Dimension, features).Flat();
            double[,] residuals = rows.Plus(rows.Times(Dense.Projector(signature, basis)), -1);
            Expect.Close(
                Dense.Sum(count, i => Dense.Norm(residuals.Row(i))),
                RobustProblem.Evaluate(samples, signature, basis, default, workspace),
                1e-11);

            using Arena.Scope scope = workspace.Arena.Open();
            var data = new RowData(samples, workspace.Arena);
            Expect.Close(rows.Transposed().Times(rows).Flat(), ScatterAxes.Form(ref data).ToArray().Flat(), 1e-11);
            double[] mean = new double[features];
            Centers.Mean(samples, mean, workspace);
            Expect.Close(rows.Plus(rows.Centered(), -1).Row(0), mean, 1e-13);

            var profile = new ColumnProfile(view.Data, workspace.Arena);
            for (int feature = 0; feature < features; feature++)
            {
                double[] column = rows.Transposed().Row(feature);
                double origin = profile.Origin[0, feature];
                Assert.Equal((column.Min(), column.Max()), (profile.Least[feature], profile.Greatest[feature]));
                Expect.Close(
                    [column.Sum(value => value - origin), column.Sum(value => Math.Pow(value - origin, 2))],
                    [profile.Offsets[feature], profile.Squares[feature]],
                    1e-10);
            }

            // Blocks of doubles stay doubles even in a pass that asks for floats.
            var centered = new RowData(samples with { Center = mean }, workspace.Arena) { IsSingle = true };
            double[,] scatter = rows.Centered().Transposed().Times(rows.Centered());
            Expect.Close(scatter.Flat(), ScatterAxes.Form(ref centered).ToArray().Flat(), 5e-4);
            Matrix vectors = workspace.Arena.Copy(basis, signature.Dimension, features);
            Matrix images = workspace.Arena.TakeLike(vectors);
            ScatterAxes.Multiply(ref centered, default, vectors, images);
            Expect.Close(basis.Shaped(features).Times(scatter).Flat(), images.Span, 5e-4);
        });
    }

    [Fact]
    public void ElementaryFunctionsAreAccurate() => Expect.ForAll(2000, random =>
        {
            double exponent = -Math.Pow(600, (2 * random.NextDouble()) - 1);
            Expect.Close(
                Math.Exp(exponent), LaneMath.ExpOfNegative(Lanes128<double>.Create(exponent)).Sum() / 2, 1e-15);
            double angle = Math.PI / 2 * Math.Pow(random.NextDouble(), random.Next(1, 9));
            Expect.Close(
                angle,
                LaneMath.Angle(Lanes128<double>.Create(Math.Sin(angle)), Lanes128<double>.Create(Math.Cos(angle)))
                    .Sum() / 2,
                2e-15);
        });

    [SkippableFact]
    public void VectorOperationsMatchTheirDefinitionsInsideTheirBuffers()
    {
        Skip.IfNot(GuardedMemory.IsSupported);
        Expect.ForAll(200, random =>
        {
            using var memory = new GuardedMemory(random.Next(4) == 0);
            double[,] left = random.Gaussian(1, random.Next(1, 90)), right = random.Gaussian(1, left.Length);
            (Matrix one, Matrix other) = (memory.Copy(left, 0), memory.Copy(right, 0));
            Expect.Close([left.Times(right.Transposed())[0, 0]], [Vectors.Dot(one, other)], 1e-12);
            Assert.Equal(left.Flat().Max(Math.Abs), Vectors.MaxAbs(one));
            Vectors.AddScaled(one, 3, other);
            Vectors.Scale(one, -2);
            Expect.Close(left.Plus(right, 3).Map(value => -2 * value).Flat(), one.Span, 1e-14);
            Matrix<float> narrow = memory.Copy<float>(left, 0);
            Vectors.Convert<double, float>(other.Span, narrow.Span);
            Vectors.Convert<float, double>(narrow.Span, one.Span);
            Assert.Equal(right.Map(value => (float)value).Flat(), one.Span.ToArray());
            one[0, random.Next(left.Length)] = double.NaN;
            Assert.True(double.IsNaN(Vectors.MaxAbs(one)));
        });
    }

    [Fact]
    public void SelectionAgreesWithSorting() => Expect.ForAll(200, random =>
        {
            double[] values = [.. Enumerable.Range(0, random.Next(1, 200)).Select(_ => (double)random.Next(-20, 20))];
            int rank = random.Next(values.Length);
            Assert.Equal(values.Order().ElementAt(rank), Selection.Rank(values, rank));
        });

    [Fact]
    public void CholeskySolvesDefiniteSystemsAndRefusesOthers() => Expect.ForAll(30, random =>
        {
            using var arena = new Arena { Poison = true };
            int order = random.Next(1, 80);
            double[,] root = random.Gaussian(order + 5, order);
            double[,] matrix = root.Transposed().Times(root);
            double[,] solutions = random.Gaussian(3, order);
            Matrix factor = arena.Load(matrix);
            Matrix sides = arena.Load(solutions.Times(matrix));
            Assert.True(Cholesky.TryFactor(factor));
            Cholesky.SolveLower(factor, sides);
            Cholesky.SolveUpper(factor, sides, arena);
            Expect.Close(solutions.Flat(), sides.Span, 1e-9);
            matrix[order - 1, order - 1] = -1;
            Assert.False(Cholesky.TryFactor(arena.Load(matrix)));
        });

    [Fact]
    public void GramSchmidtCompletesManyNearlyDependentRows() => Expect.ForAll(10, random =>
        {
            using var arena = new Arena { Poison = true };
            double[,] mixing = Dense.Create(60, 60, (_, j) => random.Normal() * Math.Pow(0.1, j));
            Matrix vectors = arena.Load(mixing.Times(random.Gaussian(60, 64)));
            GramSchmidt.Run(vectors, 0, arena);
            Expect.Orthonormal(vectors.Span, 64);
        });

    private static void Check<TLanes, T>(Random random)
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged, INumberBase<T>
    {
        double tolerance = typeof(T) == typeof(float) ? 3e-4 : 1e-11;
        using var memory = new GuardedMemory(random.Next(4) == 0);
        (int m, int n, int gap) = (random.Next(1, 21), random.Next(1, 75), random.Next(3));
        int depth = random.Next(8) == 0 ? random.Next(120, 1200) : random.Next(1, 40);
        double[,] left = random.Gaussian(m, depth);
        double[,] right = random.Gaussian(depth, n);
        double[,] start = random.Gaussian(m, n);
        double[,] product = left.Times(right);
        foreach (bool variant in new[] { false, true })
        {
            Matrix dots = memory.Copy(start, gap);
            new DotProducts<T>(
                memory.Copy<T>(left, gap), memory.Copy<T>(right.Transposed(), gap), dots, variant).Run<TLanes>();
            Expect.Close(product.Plus(start, variant ? 1 : 0).Flat(), dots.ToArray().Flat(), tolerance);
            Matrix sums = memory.Copy(start, gap);
            new RowCombinations<T>(
                memory.Copy<T>(variant ? left.Transposed() : left, gap),
                variant,
                memory.Copy<T>(right, gap),
                sums,
                -2).Run<TLanes>();
            Expect.Close(start.Plus(product, -2).Flat(), sums.ToArray().Flat(), tolerance);
            Assert.True(gap == 0 || m == 1 || (double.IsNaN(FirstGap(dots)) && double.IsNaN(FirstGap(sums))));
        }
    }

    private static unsafe double FirstGap(Matrix matrix) => matrix.Data[matrix.Columns];
}
