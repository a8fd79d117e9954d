using System.Numerics;

namespace FlagTrick;

/// <summary>The flag each of whose levels ranks a corpus by cosine nearly as the whole vectors do.</summary>
/// <remarks>
/// Each row and each query is an anchor. Its target is a softmax of its cosines with its fifty nearest rows, whose
/// logits fall by 5 from the fifth to the last. The rows with its label, or a query's matching row, share half of that
/// target. The cost is the cross-entropy of each level's own softmax, as a mean over anchors and levels. Nothing is
/// centred, and all rows must be in memory, without weights.
/// </remarks>
public static class NeighborProblem
{
    /// <summary>
    /// Runs stochastic descent from the principal axes. The products are in floats unless the options ask for doubles.
    /// It searches the corpus for up to 4,096 of its first rows and for every query, so shuffle a larger one.
    /// </summary>
    /// <param name="corpus">At least two rows, with labels or without.</param>
    /// <param name="queries">Typical queries, with labels or without; or none.</param>
    /// <param name="matches">For each query, the number of its right row; or none.</param>
    /// <param name="signature">The levels.</param>
    /// <param name="basis">Receives the flag, and holds the start if it is warm.</param>
    /// <param name="workspace">Scratch, and the threads.</param>
    /// <param name="options">The limits. A lower cap on the iterations shortens the whole schedule.</param>
    public static SolveResult Solve(
        Samples corpus,
        Samples queries,
        ReadOnlySpan<int> matches,
        Signature signature,
        Span<double> basis,
        Workspace workspace,
        in SolveOptions options = default)
    {
        using Call call = Call.Begin(workspace);
        if (options.Choose(Solver.Stochastic, "neighbours") != Solver.Stochastic)
        {
            Require.OutOfRange(nameof(options.Solver), options.Solver, $"{Solver.Stochastic} for neighbours");
        }

        Matrix flag = Bases.Start(signature, basis, options, call.Arena);
        Check(corpus, queries, matches, signature);
        SolveResult result = options.DoublePrecision
            ? Solve(UnitRows<double>.Copy(corpus, queries, matches, call.Arena), signature, flag, options, call.Arena)
            : Solve(UnitRows<float>.Copy(corpus, queries, matches, call.Arena), signature, flag, options, call.Arena);
        flag.Span.CopyTo(basis);
        return result;
    }

    /// <summary>
    /// The cost over all anchors and the whole corpus, and its Euclidean gradient unless that span is empty. The solver
    /// also learns a factor on each level's logits, which is 1 here.
    /// </summary>
    public static double Evaluate(
        Samples corpus,
        Samples queries,
        ReadOnlySpan<int> matches,
        Signature signature,
        ReadOnlySpan<double> basis,
        Span<double> gradient,
        Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Matrix flag = Bases.CopyFlag(signature, basis, call.Arena);
        Check(corpus, queries, matches, signature);
        var rows = UnitRows<double>.Copy(corpus, queries, matches, call.Arena);
        var objective = new NeighborObjective<double>(rows, signature, isWhole: true, call.Arena);
        return Evaluation.Run(ref objective, signature, flag, gradient, new SolveMonitor(default), call.Arena);
    }

    /// <summary>Refuses rows that do not suit. The corpus may be a source, whose rows are not read.</summary>
    internal static void CheckRows(Samples corpus, Samples queries, ReadOnlySpan<int> matches)
    {
        queries.RequireInMemory("A list of queries", allowWeights: false);
        if (queries.Count > 0 && queries.Features != corpus.Features)
        {
            throw Require.Error(
                nameof(queries),
                $"{nameof(queries):term} has {queries.Features} columns, but the corpus has {corpus.Features}.");
        }

        Require.Finite(queries.Rows, nameof(queries));
        Require.Length(
            queries.Labels.IsEmpty ? queries.Count : queries.Labels.Length, queries.Count, "Labels",
            "one for each query");
        Require.Length(
            matches.IsEmpty ? queries.Count : matches.Length, queries.Count, nameof(matches), "one for each query");
        if (matches.IndexOfAnyExceptInRange(0, corpus.Count - 1) is >= 0 and int wrong)
        {
            throw Require.Error(
                nameof(matches),
                $"{nameof(matches):term} holds {matches[wrong]} at index {wrong}, but the corpus has rows 0 to {corpus.Count - 1}."
            );
        }

        if (corpus.Source is null)
        {
            corpus.RequireInMemory("A search for neighbours", allowWeights: false);
            Require.Length(
                corpus.Labels.IsEmpty ? corpus.Count : corpus.Labels.Length, corpus.Count, "Labels",
                "one for each row");
            Require.Finite(corpus.Rows, "samples");
        }
    }

    /// <summary>The principal axes of the corpus's unit rows, which are not centred.</summary>
    internal static int Start<T>(UnitRows<T> rows, Matrix flag, ref SolveMonitor monitor, Arena arena)
        where T : unmanaged, INumberBase<T>
    {
        using Arena.Scope scope = arena.Open();
        RowData data = Survey(rows, monitor.Options, arena);
        Span<double> values = arena.Take(flag.Rows);
        var request = new LanczosRequest(flag.Rows, 0, 1e-3, MaxSteps: 30) { Seed = monitor.Options.Seed };
        ScatterAxes.Solve(ref data, default, request, values, flag, ref monitor);
        return Bases.CountResolved(values);
    }

    internal static SolveResult Solve<T>(
        UnitRows<T> rows, Signature signature, Matrix flag, in SolveOptions options, Arena arena)
        where T : unmanaged, INumberBase<T>
    {
        using Arena.Scope scope = arena.Open();
        var monitor = new SolveMonitor(options);
        _ = options.WarmStart ? 0 : Start(rows, flag, ref monitor, arena);
        if (!monitor.ShouldStop())
        {
            var objective = new NeighborObjective<T>(rows, signature, isWhole: false, arena);
            StochasticDescent.Minimize<NeighborObjective<T>, T>(ref objective, flag, ref monitor, arena);
        }

        // The cost sees only whole levels, so within each the vectors go in the order of their variance.
        RowData data = Survey(rows, options, arena);
        Matrix images = arena.TakeLike(flag);
        ScatterAxes.Multiply(ref data, default, flag, images);
        CanonicalBasis.Order(signature.Shape, flag, images, arena);
        return monitor.Result(Solver.Stochastic, Bases.CountResolved(flag, images, arena));
    }

    private static RowData Survey<T>(UnitRows<T> rows, in SolveOptions options, Arena arena)
        where T : unmanaged, INumberBase<T>
    {
        var view = new MatrixView(StridedRows.Of(in rows.Rows[0, 0], rows.Corpus, rows.Rows.Columns, rows.Rows.Stride));
        var data = new RowData(view, arena);
        data.SurveyForSolve(RowStorage.Streamed, new() { DoublePrecision = options.DoublePrecision });
        return data;
    }

    private static void Check(Samples corpus, Samples queries, ReadOnlySpan<int> matches, Signature signature)
    {
        corpus.RequireInMemory("A search for neighbours", allowWeights: false);
        signature.RequireFeatures(corpus.Features, nameof(corpus));
        Require.InRange(corpus.Count, 2, int.MaxValue, "The number of rows");
        CheckRows(corpus, queries, matches);
    }
}
