namespace FlagTrick;

/// <summary>The rows that a shortener learns from, and those that judge it, in the caller's arena scope.</summary>
internal readonly struct ShortenSample
{
    /// <summary>With fewer rows none can be spared, and fifty neighbours are most of the corpus.</summary>
    public const int FewestRows = 100;

    private const int MostHeld = 400, FewestQueriesToHold = 200, MostQueries = 8192;

    public ShortenSample(Samples corpus, Samples queries, IReadOnlyList<int>? matches, long seed, Arena arena)
    {
        int most = SampleSizes.Corpus(corpus.Features);
        IsPartial = corpus.Count > most;
        if (corpus.Source is not null)
        {
            RowSample drawn = Sampler.Copy(corpus, most, seed, arena, checksValues: true);
            Require.Finite(new MatrixView(drawn.Rows), "samples");
            corpus = new MatrixView(drawn.Rows);
            IsPartial = drawn.IsPartial;
        }

        int[] rows = WithLength(corpus, Sampler.Shuffled(corpus.Count, most, seed), arena);
        int[] asked = WithLength(queries, Sampler.Shuffled(queries.Count, MostQueries, seed + 1), arena);
        Require.InRange(rows.Length, 1, int.MaxValue, "The number of rows that are not zero");

        // Queries are the better test. Without enough of them, some rows stand in, and leave the corpus.
        bool holdsQueries = asked.Length >= FewestQueriesToHold;
        int held = rows.Length < FewestRows ? 0 : Math.Min(MostHeld, holdsQueries ? asked.Length / 5 : rows.Length / 8);
        Samples test =
            holdsQueries ? queries.Gather(asked.AsSpan(^held), arena) : corpus.Gather(rows.AsSpan(^held), arena);
        Held = held == 0 ? default : UnitRows<float>.Copy(test, default, [], arena).Rows;
        (asked, rows) = holdsQueries ? (asked[..^held], rows) : (asked, rows[..^held]);
        int[] right = matches is null ? [] : Place(Array.ConvertAll(asked, query => matches[query]), ref rows);
        Training = UnitRows<float>.Copy(
            corpus.Gather(rows, arena), asked.Length == 0 ? default : queries.Gather(asked, arena), right, arena);
    }

    public UnitRows<float> Training { get; }

    /// <summary>Unit rows that the fit does not see; none if there are too few.</summary>
    public Matrix<float> Held { get; }

    public bool IsPartial { get; }

    // A zero vector has no neighbours.
    private static int[] WithLength(Samples samples, int[] rows, Arena arena)
    {
        Span<double> cells = arena.Take(samples.Features);
        int count = 0;
        foreach (int row in rows)
        {
            samples.Rows.Data.CopyRow(row, cells);
            rows[count] = row;
            count += cells.ContainsAnyExcept(0.0) ? 1 : 0;
        }

        return rows[..count];
    }

    // Each matching row's place in the sample, which gains those that it lacked.
    private static int[] Place(int[] matching, ref int[] rows)
    {
        rows = [.. rows.Union(matching)];
        Dictionary<int, int> places = rows.Index().ToDictionary(each => each.Item, each => each.Index);
        return Array.ConvertAll(matching, row => places[row]);
    }
}
