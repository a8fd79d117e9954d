namespace FlagTrick;

/// <summary>The weight and mean of each feature's observed cells, in the caller's units and arena scope.</summary>
internal readonly struct ObservedCells
{
    private readonly Matrix table;

    /// <summary>Reads rows whose missing cells are NaN, and refuses a row or a column that has nothing else.</summary>
    public ObservedCells(Samples samples, Arena arena)
    {
        table = arena.TakeZeroed(2, samples.Features);
        using Arena.Scope scope = arena.Open();
        if (samples.IsSparse)
        {
            AddSparse(samples, arena);
            return;
        }

        Span<double> cells = arena.Take(samples.Features);
        foreach (RawBlock block in new BlockReader(samples))
        {
            Require.Finite(new MatrixView(block.Rows), nameof(samples), block.First, allowMissing: true);
            for (int row = 0; row < block.Rows.Rows; row++)
            {
                Cutoff.Check(4L * cells.Length);
                block.Rows.CopyRow(row, cells);
                if (!Add(cells, block.Weights.IsEmpty ? 1 : block.Weights[row]))
                {
                    throw Require.Error(nameof(samples), $"{MessageTerm.Row(block.First + row)} has no observed cell.");
                }
            }
        }

        if (samples.Peers.Exist)
        {
            TensorPrimitives.Multiply<double>(Means, Weights, Means);
            samples.Peers.Sum(table.Span);
            TensorPrimitives.Divide<double>(Means, Weights, Means);
        }

        if (Weights.IndexOf(0.0) is >= 0 and int column)
        {
            throw Require.Error(
                nameof(samples), $"{MessageTerm.Column(column)} has no observed cell in a row with weight.");
        }
    }

    public Span<double> Weights => table[0];

    public Span<double> Means => table[1];

    // Ratings have users and items with no entry at all. Such a column gets the mean of every observed cell.
    private void AddSparse(Samples samples, Arena arena)
    {
        BlockReader.CheckWeights(samples.Weights, samples.Count, 0);
        SparseRows rows = SparseData.Copy(samples.Sparse, absentIsMissing: true, arena);
        for (int row = 0; row < rows.Rows; row++)
        {
            for (int entry = rows.Starts[row]; entry < rows.Starts[row + 1]; entry++)
            {
                Add(rows.Columns[entry], rows.Values[0, entry], samples.Weights.IsEmpty ? 1 : samples.Weights[row]);
            }
        }

        double total = TensorPrimitives.Sum<double>(Weights);
        double mean = total > 0 ? Vectors.Dot(Weights, Means) / total
            : throw Require.Error(nameof(samples), $"{nameof(samples)} has no observed cell in a row with weight.");
        for (int column = 0; column < rows.Features; column++)
        {
            (Weights[column], Means[column]) = Weights[column] > 0 ? (Weights[column], Means[column]) : (1, mean);
        }
    }

    // A running mean is exact for a constant feature.
    private void Add(int column, double value, double weight)
    {
        table[0, column] += weight;
        table[1, column] += weight > 0 ? (value - table[1, column]) * (weight / table[0, column]) : 0;
    }

    private bool Add(ReadOnlySpan<double> cells, double weight)
    {
        bool any = false;
        for (int column = 0; column < cells.Length; column++)
        {
            if (!double.IsNaN(cells[column]))
            {
                Add(column, cells[column], weight);
                any = true;
            }
        }

        return any;
    }
}
