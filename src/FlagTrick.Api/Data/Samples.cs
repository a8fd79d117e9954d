using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>
/// The rows of a problem, one sample each, and what goes with them. It converts from a <see cref="SparseView"/>, a
/// <see cref="MatrixView"/> and whatever that converts from. Solvers see (row - center) / scale, and never change the
/// rows.
/// </summary>
/// <remarks>
/// It is a view, so it copies nothing and cannot outlive the call stack. No method keeps it after returning.
/// </remarks>
/// <example>
/// <code>
/// FlagModel model = NestedPca.Fit(new Samples(rows) { Weights = weights }, [1, 2]);
/// </code>
/// </example>
public readonly ref partial struct Samples
{
    // Read once: buffers are sized by it, so a later answer must not differ.
    private readonly int sourceFeatures;

    /// <summary>Rows in memory.</summary>
    public Samples(MatrixView rows) => Rows = rows;

    /// <summary>
    /// Sparse rows. PCA, robust and angular fits and completion keep them sparse. Any other call makes a dense copy, or
    /// says at once how much memory that would take.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public Samples(SparseView rows) => Sparse = rows;

    /// <summary>Rows that are read in blocks, again for each pass. The blocks carry the weights and labels.</summary>
    public Samples(IRowSource source)
    {
        Source = source ?? throw new ArgumentNullException(nameof(source));
        sourceFeatures = source.Features;
    }

    /// <summary>The length of a row.</summary>
    public int Features => IsSparse ? Sparse.Columns : Source is null ? Rows.Columns : sourceFeatures;

    /// <summary>A weight of at least 0 for each row, where 2 counts the row twice. Empty means ones.</summary>
    public ReadOnlySpan<double> Weights { get; init; }

    /// <summary>A class number from 0 for each row, for the problems that use classes.</summary>
    public ReadOnlySpan<int> Labels { get; init; }

    /// <summary>A value to subtract from each feature. Empty means none. <see cref="Centers"/> computes one.</summary>
    public ReadOnlySpan<double> Center { get; init; }

    /// <summary>A positive value to divide each centred feature by. Empty means none.</summary>
    public ReadOnlySpan<double> Scale { get; init; }

    /// <summary>
    /// For rows sharded over processes: replaces the values with their sums over all processes, as
    /// <c>MPI_Allreduce</c> does. Every process makes the same calls, with its own rows, of which it may have none.
    /// </summary>
    public Action<Span<double>>? AllReduce { get; init; }

    /// <summary>
    /// The dense rows. Sparse ones have none, so code that has not provided for them cannot misread them.
    /// </summary>
    internal MatrixView Rows
    {
        get => IsSparse
            ? throw Require.Error("samples", $"This call, or a block of a source, needs dense rows.")
            : field;
        init;
    }

    internal SparseView Sparse { get; private init; }

    internal bool IsSparse => Sparse.Columns > 0;

    /// <summary>The number of rows in memory.</summary>
    internal int Count => IsSparse ? Sparse.Rows : Rows.Rows;

    internal IRowSource? Source { get; }

    internal Peers Peers => new(AllReduce);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(MatrixView rows) => new(rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(double[,] rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(float[,] rows) => new((MatrixView)rows);

    /// <summary>Unweighted rows.</summary>
    public static implicit operator Samples(SparseView rows) => new(rows);

    /// <summary>The same samples with dense rows. A copy of sparse ones is in the caller's arena scope.</summary>
    internal Samples ToDense(Arena arena, bool absentIsMissing = false)
    {
        if (!IsSparse)
        {
            return this;
        }

        RequireRoom(arena.AvailableBytes, long.MaxValue);
        Matrix rows = arena.Take(Count, Features);
        for (int row = 0; row < rows.Rows; row++)
        {
            Cutoff.Check(Features);
            Sparse.CopyRow(row, rows[row], absentIsMissing);
        }

        return this with { Sparse = default, Rows = new MatrixView(rows) };
    }

    /// <summary>The same, with the copy on the heap, for a fit that opens several workspaces.</summary>
    internal Samples ToDense(long? maxBytes, bool absentIsMissing = false) =>
        IsSparse ? WithCells(CopyCells(maxBytes, absentIsMissing)) : this;

    /// <summary>Every cell of sparse rows, row after row.</summary>
    internal double[] CopyCells(long? maxBytes, bool absentIsMissing)
    {
        RequireRoom(Math.Min(maxBytes ?? long.MaxValue, Arena.MachineBytes), Array.MaxLength);
        double[] cells = GC.AllocateUninitializedArray<double>(Count * Features);
        for (int row = 0; row < Count; row++)
        {
            Cutoff.Check(Features);
            Sparse.CopyRow(row, cells.AsSpan(row * Features, Features), absentIsMissing);
        }

        return cells;
    }

    /// <summary>The same samples, with dense rows from <see cref="CopyCells"/>.</summary>
    internal Samples WithCells(double[] cells) =>
        this with { Sparse = default, Rows = new MatrixView(cells, Count, Features) };

    /// <summary>A copy of some rows in memory, with their weights and labels, in the caller's arena scope.</summary>
    internal Samples Gather(scoped ReadOnlySpan<int> chosen, Arena arena)
    {
        Span<double> weights = arena.Take(Weights.IsEmpty ? 0 : chosen.Length);
        Span<int> labels = arena.TakeIntegers(Labels.IsEmpty ? 0 : chosen.Length).Span;
        for (int row = 0; row < weights.Length; row++)
        {
            weights[row] = Weights[chosen[row]];
        }

        for (int row = 0; row < labels.Length; row++)
        {
            labels[row] = Labels[chosen[row]];
        }

        Samples copy = this with { Weights = weights, Labels = labels };
        if (IsSparse)
        {
            return copy with { Sparse = Sparse.Gather(chosen, arena) };
        }

        Matrix room = arena.Take(chosen.Length, Rows.Data.IsSingle ? (Features + 1) / 2 : Features);
        return copy with { Rows = new MatrixView(Rows.Data.Gather(chosen, room)) };
    }

    /// <summary>For methods that relate rows to each other, and so need them all at hand.</summary>
    internal void RequireInMemory(string method, bool allowWeights = true)
    {
        if (Source is not null || AllReduce is not null)
        {
            throw Require.Error("samples", $"{method} needs all its rows in memory, in one process.");
        }

        if (!allowWeights && !Weights.IsEmpty)
        {
            throw Require.Error("samples", $"{method} does not take sample weights.");
        }
    }

    private void RequireRoom(long available, long mostCells)
    {
        double cells = (double)Count * Features, bytes = cells * sizeof(double);
        if (bytes > available || cells > mostCells)
        {
            FormattableString limit = bytes > available
                ? $"only {available / 1e6:N0} MB are available"
                : (FormattableString)$"a copy may hold at most 2^31 values";
            throw Require.TooLarge(
                null,
                $"This fit needs dense rows, which would take {bytes / 1e6:N0} MB for {Count:N0} x {Features:N0}, and {limit}. PCA, robust and angular fits and completion keep rows sparse, unless they whiten."
            );
        }
    }
}
