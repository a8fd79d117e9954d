using System.Numerics;

namespace FlagTrick;

/// <summary>A corpus and then some queries, each scaled to length 1, in the caller's arena scope.</summary>
/// <param name="Rows">The rows. One that was zero stays so.</param>
/// <param name="Corpus">How many of them are the corpus.</param>
/// <param name="Labels">For each row, its label, or <see cref="None"/>.</param>
/// <param name="Matches">For each query, its right row of the corpus; or empty.</param>
internal readonly record struct UnitRows<T>(Matrix<T> Rows, int Corpus, Integers Labels, Integers Matches)
    where T : unmanaged, INumberBase<T>
{
    public const int None = int.MinValue;

    public int Queries => Rows.Rows - Corpus;

    public static UnitRows<T> Copy(Samples corpus, Samples queries, ReadOnlySpan<int> matches, Arena arena)
    {
        var copy = new UnitRows<T>(
            SplitProduct<T>.Take(checked(corpus.Count + queries.Count), corpus.Features, arena),
            corpus.Count,
            arena.TakeIntegers(corpus.Count + queries.Count),
            arena.TakeIntegers(matches.Length));
        copy.Labels.Span.Fill(None);
        corpus.Labels.CopyTo(copy.Labels.Span);
        queries.Labels.CopyTo(copy.Labels.Span[corpus.Count..]);
        matches.CopyTo(copy.Matches.Span);
        using Arena.Scope scope = arena.Open();
        Span<double> cells = arena.Take(corpus.Features);
        for (int row = 0; row < copy.Rows.Rows; row++)
        {
            Cutoff.Check(cells.Length);
            bool isQuery = row >= copy.Corpus;
            (isQuery ? queries : corpus).Rows.Data.CopyRow(isQuery ? row - copy.Corpus : row, cells);
            Vectors.ToUnit(cells);
            Vectors.Convert<double, T>(cells, copy.Rows[row]);
        }

        return copy;
    }
}
