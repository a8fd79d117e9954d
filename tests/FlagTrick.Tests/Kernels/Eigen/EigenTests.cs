using FlagTrick.Kernels;

namespace FlagTrick.Tests.Kernels.Eigen;

public class EigenTests
{
    public static TheoryData<BackendKind> Kinds => Backends.All;

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void FindsAPlantedSpectrum(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        Expect.ForAll(150, random =>
        {
            int order = random.Next(4) == 0 ? random.Next(96, 160) : random.Next(1, 70);
            int style = random.Next(7);
            double[] spectrum =
            [
                .. Enumerable
                    .Range(0, order)
                    .Select(index =>
                        style switch
                        {
                            0 => random.Next(-2, 3),
                            1 => Math.Pow(10, -index),
                            2 => 1 + (1e-14 * random.Normal()),
                            3 => index < 3 ? 1 : 0,
                            4 => (index / 30) + (index * Math.Pow(10, -4 - (order % 8))),
                            _ => random.Normal(),
                        }),
            ];
            double[,] axes = random.Next(5) == 0 ? Dense.Identity(order) : random.Frame(order, order);
            double scale = Math.Pow(10, 250 * random.Next(-1, 2));
            int wanted = random.Next(1, order + 1);
            Check(
                axes.Transposed().Times(Dense.Diagonal(spectrum)).Times(axes),
                scale,
                [.. spectrum.OrderDescending().Take(wanted)],
                workspace.Arena);
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void HandlesTheZeroMatrixAndIdenticalBlocks(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        Check(new double[30, 30], 1, new double[4], workspace.Arena);
        double[,] blocks = Dense.Create(40, 40, (i, j) => Math.Abs(i - j) == 1 && i / 20 == j / 20 ? 1 : 0);
        Check(
            blocks,
            1,
            [.. Enumerable.Range(0, 5).Select(index => 2 * Math.Cos(((index / 2) + 1) * Math.PI / 21))],
            workspace.Arena);
    }

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void LanczosAgreesWithTheDenseSolverAtOrder1000(BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        Arena arena = workspace.Arena;
        double[] spectrum =
        [
            5,
            5,
            5,
            4,
            3,
            3,
            2.5,
            2.5,
            .. Enumerable.Range(0, 992).Select(index => 2.3 - (index * 0.02)),
        ];
        Matrix axes = arena.Take(1000, 1000);
        new SplitMix(1).FillUniform(axes.Span);
        GramSchmidt.Run(axes, 0, arena);
        Matrix scaled = arena.Copy(axes);
        Vectors.ScaleRows(scaled, spectrum);
        var matrix = new DenseOperator(arena.TakeZeroed(1000, 1000));
        Product.AddTransposed(axes, scaled, matrix.Entries);
        matrix.Entries.MirrorLower();

        (Matrix direct, Matrix iterated) = (arena.Take(8, 1000), arena.Take(8, 1000));
        (double[] directValues, double[] iteratedValues) = (new double[8], new double[8]);
        SymmetricEigen.Leading(matrix.Entries, directValues, direct, arena);
        Expect.Close(spectrum.AsSpan(0, 8), directValues, 1e-12);

        // The second round starts from exact eigenvectors that are not the leading ones.
        foreach (int given in new[] { 0, 8 })
        {
            axes.Slice(3, 8).CopyTo(iterated);
            Expect.Below(
                BlockLanczos.Solve(
                    ref matrix, new LanczosRequest(8, given, 1e-11, 500), iteratedValues, iterated, arena),
                1e-11);
            Expect.Close(directValues, iteratedValues, 1e-11);
            Expect.Below(Angles.FlagDistance(new FlagShape([3, 4, 6, 8]), direct, iterated, arena), 1e-8);
        }
    }

    private static void Check(double[,] matrix, double scale, double[] expected, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix input = arena.Load(matrix.Map(value => value * scale));
        input.MirrorLower();
        double[] values = new double[expected.Length];
        Matrix vectors = arena.Take(expected.Length, matrix.Width());
        SymmetricEigen.Leading(input, values, vectors, arena);
        Expect.Close(expected, [.. values.Select(value => value / scale)], 1e-13);
        Expect.Orthonormal(vectors.Span, matrix.Width());
        Expect.Close(
            Dense.Diagonal(expected).Times(vectors.ToArray()).Flat(), vectors.ToArray().Times(matrix).Flat(), 2e-13);
    }

    private readonly record struct DenseOperator(Matrix Entries) : IBlockOperator
    {
        public void Apply(Matrix vectors, Matrix images) => Product.Dots(vectors, Entries, images);

        public bool ShouldStop(ReadOnlySpan<double> values, double residual) => false;
    }
}
