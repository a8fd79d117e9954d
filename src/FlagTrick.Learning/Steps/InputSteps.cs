namespace FlagTrick;

/// <summary>A model's input steps, in order. A model without any holds null instead, and so pays one test.</summary>
internal sealed class InputSteps
{
    private readonly InputStep[] steps;

    private InputSteps(InputStep[] steps) => (this.steps, FillsHoles) = (steps, steps.Any(step => step.FillsHoles));

    public bool FillsHoles { get; }

    public static InputSteps? Of(InputStep[] steps) => steps.Length == 0 ? null : new(steps);

    public void Apply(Span<double> row)
    {
        foreach (InputStep step in steps)
        {
            step.Apply(row);
        }
    }

    /// <summary>The samples after the steps, as a copy in the caller's arena scope.</summary>
    public Samples Apply(Samples samples, Arena arena)
    {
        samples.RequireInMemory("A fit that changes its rows");
        samples = samples.ToDense(arena);
        Matrix rows = arena.Take(samples.Count, samples.Features);
        for (int row = 0; row < rows.Rows; row++)
        {
            samples.Rows.Data.CopyRow(row, rows[row]);
            Apply(rows[row]);
        }

        return samples with { Rows = new MatrixView(rows) };
    }

    public void Undo(Span<double> row)
    {
        for (int index = steps.Length - 1; index >= 0; index--)
        {
            steps[index].Undo(row);
        }
    }

    public void Undo(Span<float> row) => Widened.Run(this, row, row, static (steps, wide, result) =>
    {
        wide.CopyTo(result);
        steps.Undo(result);
    });

    /// <summary>
    /// Runs a call that replaces some cells of the stepped row. Only those cells and the holes are undone, so that
    /// every other cell keeps the caller's bits.
    /// </summary>
    /// <returns>How many cells were replaced.</returns>
    public int Edit<TState>(
        TState state,
        ReadOnlySpan<double> row,
        Span<double> result,
        Action<TState, ReadOnlySpan<double>, Span<double>> edit)
    {
        using var input = new SteppedRow(this, row);
        using var scratch = new Scratch<double>(stackalloc double[Scratch<double>.StackLength], 2 * row.Length);
        Span<double> edited = scratch.Take(row.Length), undone = scratch.Take(row.Length);
        edit(state, input.Cells, edited);
        edited.CopyTo(undone);
        Undo(undone);
        int count = 0;
        for (int feature = 0; feature < row.Length; feature++)
        {
            bool isKept = edited[feature] == input.Cells[feature] && !double.IsNaN(row[feature]);
            result[feature] = isKept ? row[feature] : undone[feature];
            count += isKept ? 0 : 1;
        }

        return count;
    }

    public Node Describe(Node row) => steps.Aggregate(row, (before, step) => step.Describe(before));

    public void Write(ModelWriter writer) => Array.ForEach(steps, step => step.Write(writer));
}

/// <summary>A row after the input steps: a copy in the thread's scratch, or with no steps the row itself.</summary>
internal readonly ref struct SteppedRow
{
    private readonly Scratch<double> scratch;

    public SteppedRow(InputSteps? steps, ReadOnlySpan<double> row)
    {
        Cells = row;
        if (steps is not null)
        {
            scratch = new(default, row.Length);
            Span<double> copy = scratch.Take(row.Length);
            row.CopyTo(copy);
            steps.Apply(copy);
            Cells = copy;
        }
    }

    public ReadOnlySpan<double> Cells { get; }

    public void Dispose() => scratch.Dispose();
}
