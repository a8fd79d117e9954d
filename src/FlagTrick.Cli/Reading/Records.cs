namespace FlagTrick.Cli.Reading;

/// <summary>A file's rows, one at a time, whatever its format. The read's context owns its streams.</summary>
internal abstract class Records
{
    public abstract Layout Layout { get; }

    /// <summary>What <see cref="Line"/> counts.</summary>
    public virtual string LineNoun => "line";

    /// <summary>Where the current record starts, from 1.</summary>
    public long Line { get; protected set; }

    /// <summary>Whether the current record holds nothing. Its cells must then not be asked for.</summary>
    public bool IsBlank { get; protected set; }

    /// <summary>The number of rows, if the file declares it.</summary>
    public virtual long? DeclaredRows => null;

    /// <summary>How many of those to make room for before they are read.</summary>
    public virtual long RowsToReserve => 0;

    /// <summary>Whether the file stores a column's numbers as float32.</summary>
    public virtual bool IsSingle(int position) => false;

    /// <summary>A column's type, if the format has Arrow's.</summary>
    public virtual Apache.Arrow.Types.IArrowType? TypeOf(int position) => null;

    /// <summary>Why a cell of the current record is empty, if the file shows that.</summary>
    public virtual string? WhyEmpty(int position) => null;

    /// <summary>Whether the file declares this as one of a column's categories, so that it is not missing.</summary>
    public virtual bool Declares(int position, ReadOnlySpan<char> category) => false;

    public abstract bool MoveNext();

    /// <summary>Reads the cells that are plainly finite numbers, and writes NaN for the others.</summary>
    /// <returns>Whether there were no others.</returns>
    public virtual bool ReadNumbers(ReadOnlySpan<int> positions, Span<double> values, char? decimalMark)
    {
        bool isPlain = true;
        for (int index = 0; index < positions.Length; index++)
        {
            double value = Number(positions[index]);
            isPlain &= double.IsFinite(value);
            values[index] = double.IsFinite(value) ? value : double.NaN;
        }

        return isPlain;
    }

    /// <inheritdoc cref="VectorSyntax.Read"/>
    public virtual int ReadVector(int position, Span<double> values) => VectorSyntax.Read(Text(position), values);

    /// <summary>A cell as it was typed, without the spaces around it. It is valid until the next call.</summary>
    public abstract ReadOnlySpan<char> Text(int position);

    /// <summary>A cell that the format stores as a number, or else NaN.</summary>
    protected virtual double Number(int position) => double.NaN;
}
