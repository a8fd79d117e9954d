namespace FlagTrick;

/// <summary>Some features, and the one value that each held in training.</summary>
internal sealed record FixedCells(int[] Features, double[] Values)
{
    public static readonly FixedCells None = new([], []);

    public static FixedCells Read(ModelReader reader, string name, int features)
    {
        int count = reader.Has($"{name}_values") ? reader.Rows($"{name}_values") : 0;
        return count == 0
            ? None
            : new(reader.Indices($"{name}_features", count, features), reader.Array($"{name}_values", count));
    }

    public void Write(ModelWriter writer, string name)
    {
        if (Features.Length > 0)
        {
            writer.Indices($"{name}_features", Features);
            writer.Array($"{name}_values", Values);
        }
    }

    /// <summary>Whether a row has another value there. Neither a hole nor the value's nearest float counts.</summary>
    public bool HasMoved(ReadOnlySpan<double> row, int index)
    {
        (double cell, double value) = (row[Features[index]], Values[index]);
        bool isRounded = (cell == (float)value || (float)cell == value) && cell != 0 && value != 0;
        return Math.Abs(cell - value) > 4 * Rounding.Epsilon * Math.Abs(value) && !isRounded;
    }

    public int CountMoved(ReadOnlySpan<double> row)
    {
        int count = 0;
        for (int index = 0; index < Features.Length; index++)
        {
            count += HasMoved(row, index) ? 1 : 0;
        }

        return count;
    }

    /// <summary>What <see cref="CountMoved"/> gives, as array operations.</summary>
    public Node DescribeMoved(Node row)
    {
        Node cells = row.Gather(Features), rounded = Array.ConvertAll(Values, value => (double)(float)value);
        double[] slack = Array.ConvertAll(Values, value =>
            (float)value == value ? FloatRounding.HalfGap(value) : 4 * Rounding.Epsilon * Math.Abs(value));
        return (cells - Values).Abs().Min((cells - rounded).Abs()).IsAbove(slack).Sum();
    }

    /// <summary>Whether there are cells, and the row has moved none of them.</summary>
    public bool Match(ReadOnlySpan<double> row)
    {
        for (int index = 0; index < Features.Length; index++)
        {
            if (HasMoved(row, index))
            {
                return false;
            }
        }

        return Features.Length > 0;
    }
}
