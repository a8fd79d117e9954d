namespace FlagTrick;

/// <summary>One pass over the blocks of some samples. Rows in memory are a single block.</summary>
internal ref struct BlockReader
{
    private readonly Samples samples;
    private readonly int classes;
    private readonly bool validate;
    private bool finished;

    /// <param name="samples">What to read.</param>
    /// <param name="classes">The bound on labels, or 0 if they are not used.</param>
    /// <param name="validate">Whether to check the weights. A source's are checked on every pass.</param>
    public BlockReader(Samples samples, int classes = 0, bool validate = true)
    {
        this.samples = samples;
        this.classes = classes;
        this.validate = validate || samples.Source is not null;
        samples.Source?.Rewind();
    }

    public RawBlock Current { get; private set; }

    /// <summary>The rows read so far.</summary>
    public readonly long Count => Current.First + Current.Rows.Rows;

    public static void CheckWeights(ReadOnlySpan<double> weights, int rows, long firstRow)
    {
        if (!weights.IsEmpty)
        {
            Require.Length(weights.Length, rows, nameof(Samples.Weights), "one for each row");
        }

        for (int row = 0; row < weights.Length; row++)
        {
            if (!(weights[row] is >= 0 and <= 1e100))
            {
                throw Require.Error(
                    nameof(Samples.Weights),
                    $"The weight of row {firstRow + row} is {weights[row]}, but must be from 0 to 1e100.");
            }
        }
    }

    public readonly BlockReader GetEnumerator() => this;

    public bool MoveNext()
    {
        Samples block = samples;
        if (samples.Source is null ? finished : !samples.Source.TryRead(out block))
        {
            return false;
        }

        finished = true;
        if (validate)
        {
            Check(block, Count);
        }

        // Labels index the kernels' tables, and a callback may have changed them since the last pass.
        if (classes > 0)
        {
            CheckLabels(block, Count);
        }

        Current = new RawBlock(block.Rows.Data, block.Weights, classes > 0 ? block.Labels : default, Count);
        return true;
    }

    private readonly void Check(Samples block, long first)
    {
        int rows = block.Rows.Rows;
        if (block.Source is not null || (rows > 0 && block.Features != samples.Features))
        {
            throw Require.Error(
                "source",
                $"The block at row {first} must be rows in memory with the source's {samples.Features} features.");
        }

        CheckWeights(block.Weights, rows, first);
    }

    private readonly void CheckLabels(Samples block, long first)
    {
        Require.Length(block.Labels.Length, block.Rows.Rows, nameof(block.Labels), "one for each row");
        int wrong = block.Labels.IndexOfAnyExceptInRange(0, classes - 1);
        if (wrong >= 0)
        {
            throw Require.Error(
                nameof(block.Labels),
                $"The label of row {first + wrong} is {block.Labels[wrong]}, but must be from 0 to {classes - 1}.");
        }
    }
}
