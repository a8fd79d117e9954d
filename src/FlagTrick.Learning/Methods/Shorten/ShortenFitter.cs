namespace FlagTrick;

/// <summary>Trains the flag, measures it beside PCA on held-out rows, and keeps the levels that hold up.</summary>
internal sealed class ShortenFitter(FitPlan plan) : Fitter(plan)
{
    private const int Neighbors = 10;

    private ShortVectors measured = new([], []);
    private int trainedLevels;
    private int? fittedRows;

    private int Levels => Signature.Dimensions.Length;

    protected override SolveResult FindFlag(Samples samples, Samples target, Workspace workspace)
    {
        Arena arena = workspace.Arena;
        target = target.ToDense(arena);
        NeighborProblem.CheckRows(samples, target, [.. Options.Matches ?? []]);
        var sample = new ShortenSample(samples, target, Options.Matches, Options.Solve.Seed, arena);
        (measured, trainedLevels, fittedRows) = (new([], []), 0, sample.IsPartial ? sample.Training.Corpus : null);
        SolveOptions options = SolveOptions with { Solver = Solver.Automatic, WarmStart = true, Restarts = 0 };
        var monitor = new SolveMonitor(options) { Residual = 0 };
        Matrix axes = arena.Take(Signature.Dimension, Signature.Features);
        int supported = NeighborProblem.Start(sample.Training, axes, ref monitor, arena);
        CanonicalBasis.FixSigns(axes);
        if (sample.Held.IsEmpty || monitor.IsInterrupted())
        {
            axes.Span.CopyTo(Basis);
            return monitor.Result(Solver.Eigen, supported);
        }

        Matrix flag = Options.WarmStart is null ? arena.Copy(axes) : arena.Copy(Basis, axes.Rows, axes.Columns);
        options = options with { TimeLimit = Deadline.Remaining };
        SolveResult result = NeighborProblem.Solve(sample.Training, Signature, flag, options, arena);
        Integers truth = Nearest(sample.Held, sample.Training.Rows.Slice(0, sample.Training.Corpus), arena);
        double[] baseline = Recall(axes, Levels, sample, truth, arena), recall = baseline;

        // Labels and matches ask for other neighbours than the whole vectors', so this recall cannot overrule them.
        bool isGuided = !samples.Labels.IsEmpty || Options.Matches is not null;
        for (trainedLevels = Levels; trainedLevels > 0; trainedLevels--)
        {
            // The levels above the trained ones are PCA's own subspaces.
            recall = [.. Recall(flag, trainedLevels, sample, truth, arena), .. baseline[trainedLevels..]];
            if (isGuided || recall.Zip(baseline).All(level => level.First >= level.Second))
            {
                break;
            }

            int kept = trainedLevels > 1 ? Signature.Dimensions[trainedLevels - 2] : 0;
            int size = Signature.Dimensions[trainedLevels - 1];
            Confine(flag.Slice(0, size), kept, axes.Slice(0, size), arena);
            axes.Slice(size, axes.Rows - size).CopyTo(flag.Slice(size, axes.Rows - size));
        }

        (trainedLevels > 0 ? flag : axes).Span.CopyTo(Basis);
        measured = new(trainedLevels > 0 ? recall : baseline, baseline);
        return result;
    }

    protected override ModelContents Summarize(ModelContents contents, Samples samples, Workspace workspace) =>
        base.Summarize(contents, samples, workspace)
            .With(measured)
            .WithChoice(Choice.TrainedLevels, trainedLevels < Levels ? trainedLevels : null)
            .WithChoice(Choice.FittedRows, fittedRows);

    // Nobody fills the cells of an embedding, and the filler would be most of the file.
    protected override ModelContents AddFiller(ModelContents contents, Samples samples, Arena arena) => contents;

    private static Integers Nearest(Matrix<float> queries, Matrix<float> corpus, Arena arena) =>
        CosineSearch<float>.Find(queries, corpus, -1, arena.Take(queries.Rows, Neighbors), arena);

    // Moves the leading vectors into the span of the axes, and goes on with the rest of it, the strongest first.
    private static void Confine(Matrix flag, int kept, Matrix axes, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix amounts = arena.Take(kept, axes.Rows);
        Product.Dots(flag.Slice(0, kept), axes, amounts);
        Product.Set(amounts, axes, flag.Slice(0, kept));
        GramSchmidt.Run(flag.Slice(0, kept), 0, arena);
        Matrix rest = arena.Copy(axes), gram = arena.Take(axes.Rows, axes.Rows);
        Matrix mixes = arena.Take(flag.Rows - kept, axes.Rows);
        GramSchmidt.Remove(rest, flag.Slice(0, kept), arena.Take(rest.Rows, kept));
        for (int axis = 0; axis < rest.Rows; axis++)
        {
            Vectors.Scale(rest[axis], 1 / Math.Sqrt(axis + 1));
        }

        Product.Dots(rest, rest, gram);
        SymmetricEigen.Leading(gram, arena.Take(mixes.Rows), mixes, arena);
        Product.Set(mixes, rest, flag.Slice(kept, mixes.Rows));
        GramSchmidt.Run(flag, kept, arena);
    }

    private double[] Recall(Matrix flag, int levels, ShortenSample sample, Integers truth, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        Matrix<float> vectors = SplitProduct<float>.Copy(flag, arena);
        Matrix corpus = arena.Take(sample.Training.Corpus, flag.Rows);
        Matrix queries = arena.Take(sample.Held.Rows, flag.Rows);
        SplitProduct<float>.Dots(sample.Training.Rows.Slice(0, corpus.Rows), vectors, corpus, arena);
        SplitProduct<float>.Dots(sample.Held, vectors, queries, arena);
        double[] recall = new double[levels];
        for (int level = 0; level < levels; level++)
        {
            using Arena.Scope inner = arena.Open();
            int size = Signature.Dimensions[level], shared = 0;
            Integers found = Nearest(Prefix(queries, size), Prefix(corpus, size), arena);
            for (int entry = 0; entry < found.Count; entry++)
            {
                shared += truth.Span.Slice(entry - (entry % Neighbors), Neighbors).Contains(found[entry]) ? 1 : 0;
            }

            recall[level] = (double)shared / found.Count;
        }

        return recall;

        Matrix<float> Prefix(Matrix points, int size) =>
            UnitRows<float>.Copy(new MatrixView(points.Slice(0, points.Rows, 0, size)), default, [], arena).Rows;
    }
}
