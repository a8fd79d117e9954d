using FlagTrick.Kernels;
using FlagTrick.Learning.Tests.Graphs;

namespace FlagTrick.Learning.Tests.Steps;

// A model with steps must equal the plain model of rows that were changed by hand.
public class InputStepTests
{
    private const double Ceiling = 4;

    private static readonly double[,] Rows = new Random(1).Rows(80, 5).Map(Math.Exp), Changed = Rows.Map(Change);
    private static readonly double[] Row = [0.5, 9, 1.5, 2, 0.7], ChangedRow = Array.ConvertAll(Row, Change);
    private static readonly FlagModel Plain = NestedPca.Fit(Changed, [1, 3]), Stepped = Fit();

    [Fact]
    public void EveryCallSeesTheRowAfterTheSteps()
    {
        (double[] t2, double[] q, double[] plainT2, double[] plainQ) = (new double[2], new double[2], [0, 0], [0, 0]);
        Stepped.Statistics(Row, t2, q);
        Plain.Statistics(ChangedRow, plainT2, plainQ);
        double[] sparseScores = new double[80];
        Stepped.Score(new Csr(Rows).View, sparseScores);

        Assert.Equal(Plain.Threshold, Stepped.Threshold);
        Assert.Equal(Plain.Embed(Changed), Stepped.Embed(Rows));
        Assert.Equal(Plain.Scores(Changed), Stepped.Scores(Rows));
        Assert.Equal(Plain.Scores(Changed), sparseScores);
        Assert.Equal(Plain.Explain(ChangedRow), Stepped.Explain(Row));
        Expect.Close([.. plainT2, .. plainQ], [.. t2, .. q], 1e-12);
        Expect.Close(Plain.Score(ChangedRow), Stepped.Score(Array.ConvertAll(Row, cell => (float)cell)), 1e-6);
        Expect.NoAllocation(() => Stepped.Transform(Row, t2));
        Expect.NoAllocation(() => Stepped.Score(Row));
    }

    [Fact]
    public void RowsComeBackInTheirOwnUnitsAndObservedCellsKeepTheirBits()
    {
        Expect.Close(Array.ConvertAll(Plain.Project(ChangedRow), Math.Exp), Stepped.Project(Row), 1e-12);
        double fill = Math.Exp(Plain.Impute([.. ChangedRow[..4], double.NaN])[4]);
        Assert.Equal([.. Row[..4], fill], Stepped.Impute([.. Row[..4], double.NaN]));
    }

    [Fact]
    public void TheStepsAreSavedInOrderAndDescribed()
    {
        var known = new ModelParts(new Dictionary<string, Func<ModelReader, int, InputStep>>
        {
            ["logarithm"] = (_, _) => new Logarithm(),
            ["fence"] = (reader, _) => new Fence(reader.Number("ceiling")),
        });
        byte[] file = Fits.Bytes(Stepped.Save);
        FlagModel loaded = ModelReader.Open(new MemoryStream(file), FlagModelFormat.Read, known);

        Assert.Equal(Stepped.Score(Row), loaded.Score(Row));
        Expect.Refused<InvalidDataException>("does not know", () => FlagModel.Load(new MemoryStream(file)));
        Expect.Close([Stepped.Score(Row)], Interpreter.Run(new ServingGraph(loaded, "text"), Row)["score"], 1e-12);
    }

    private static double Change(double cell) => Math.Log(Math.Min(cell, Ceiling));

    private static FlagModel Fit() =>
        new SteppedPca(FitPlan.Create(FlagMethod.Of(Method.Pca), Rows, [1, 3], new(), classes: 0)).Fit(Rows);

    private sealed class SteppedPca(FitPlan plan) : Fitter(plan)
    {
        protected override InputStep[] LearnSteps(Samples samples, Arena arena) =>
            [new Fence(Ceiling), new Logarithm()];

        protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace) =>
            PcaProblem.Solve(Preprocessor.Affine(samples), Signature, Basis, workspace);
    }

    private sealed class Fence(double ceiling) : InputStep
    {
        public override void Apply(Span<double> row)
        {
            foreach (ref double cell in row)
            {
                cell = Math.Min(cell, ceiling);
            }
        }

        public override Node Describe(Node row) => row.Min(ceiling);

        public override void Write(ModelWriter writer)
        {
            writer.Part("fence");
            writer.Number("ceiling", ceiling);
        }
    }

    private sealed class Logarithm : InputStep
    {
        public override void Apply(Span<double> row) => Map(row, Math.Log);

        public override void Undo(Span<double> row) => Map(row, Math.Exp);

        public override Node Describe(Node row) => row.Log();

        public override void Write(ModelWriter writer) => writer.Part("logarithm");

        private static void Map(Span<double> row, Func<double, double> change)
        {
            foreach (ref double cell in row)
            {
                cell = change(cell);
            }
        }
    }
}
