using System.Globalization;
using System.Numerics;
using Parquet.Data;
using Parquet.Schema;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>One column of one row group of a Parquet file: for each row a value, or a list of them.</summary>
internal abstract class ParquetColumn : IDisposable
{
    private readonly RawColumnData data;

    /// <summary>For each element, its place among the values, which leave the nulls out; or -1.</summary>
    private readonly int[]? places;

    /// <summary>For lists, each row's first element.</summary>
    private readonly List<int>? starts;

    private ParquetColumn(RawColumnData data, DataField field, int elements)
    {
        this.data = data;
        if (field.MaxDefinitionLevel > 0)
        {
            places = data.DefinitionLevels[..elements].ToArray();
            for (int element = 0, present = 0; element < elements; element++)
            {
                places[element] = places[element] == field.MaxDefinitionLevel ? present++ : -1;
            }
        }

        if (field.MaxRepetitionLevel > 0)
        {
            int[] levels = data.RepetitionLevels[..elements].ToArray();
            starts = [.. Enumerable.Range(0, elements).Where(element => levels[element] == 0), elements];
        }

        Rows = starts is null ? elements : starts.Count - 1;
    }

    public int Rows { get; }

    public static ParquetColumn Of(RawColumnData data, DataField field, int elements) => data switch
    {
        RawColumnData<double> typed => Numbers(typed, field, elements),
        RawColumnData<float> typed => Numbers(typed, field, elements),
        RawColumnData<decimal> typed => Numbers(typed, field, elements),
        RawColumnData<long> typed when field is not TimeDataField => Numbers(typed, field, elements),
        RawColumnData<ulong> typed => Numbers(typed, field, elements),
        RawColumnData<int> typed when field is not TimeDataField => Numbers(typed, field, elements),
        RawColumnData<uint> typed => Numbers(typed, field, elements),
        RawColumnData<short> typed => Numbers(typed, field, elements),
        RawColumnData<ushort> typed => Numbers(typed, field, elements),
        RawColumnData<sbyte> typed => Numbers(typed, field, elements),
        RawColumnData<byte> typed => Numbers(typed, field, elements),
        RawColumnData<bool> typed => new Typed<bool>(typed, field, elements, truth => truth ? "true" : "false"),
        RawColumnData<DateTime> typed => new Typed<DateTime>(typed, field, elements, Wording.Date),
        RawColumnData<Guid> typed => new Typed<Guid>(typed, field, elements, id => id.ToString()),
        RawColumnData<ReadOnlyMemory<char>> typed =>
            new Typed<ReadOnlyMemory<char>>(typed, field, elements, text => text.ToString()),
        RawColumnData<ReadOnlyMemory<byte>> typed =>
            new Typed<ReadOnlyMemory<byte>>(typed, field, elements, bytes => "0x" + Convert.ToHexString(bytes.Span)),
        _ => new Opaque(data, field, elements),
    };

    public bool IsList => starts is not null;

    /// <summary>The row's value if it is one number, and otherwise NaN.</summary>
    public double Number(int row) => starts is null ? ElementNumber(row) : double.NaN;

    public string Text(int row)
    {
        if (starts is null)
        {
            return ElementText(row) ?? "";
        }

        IEnumerable<int> elements = Enumerable.Range(starts[row], Length(row));
        return Length(row) == 0 ? "" : $"[{string.Join(", ", elements.Select(at => ElementText(at) ?? "null"))}]";
    }

    /// <inheritdoc cref="VectorSyntax.Read"/>
    public int ReadList(int row, Span<double> values)
    {
        for (int index = 0; index < Math.Min(Length(row), values.Length); index++)
        {
            values[index] = ElementNumber(starts![row] + index);
        }

        return Length(row);
    }

    public void Dispose() => data.Dispose();

    /// <summary>Whether its values are stored as numbers.</summary>
    public virtual bool HoldsNumbers => false;

    protected virtual double NumberAt(int place) => double.NaN;

    protected abstract string TextAt(int place);

    private static Typed<T> Numbers<T>(RawColumnData<T> data, DataField field, int elements)
        where T : struct, INumber<T> =>
        new(data, field, elements, value => value.ToString(null, CultureInfo.InvariantCulture), double.CreateSaturating);

    // A null list, and an empty one, are each stored as one null.
    private int Length(int row) =>
        starts![row + 1] - starts[row] is var length && (length > 1 || Place(starts[row]) >= 0) ? length : 0;

    private int Place(int element) => places is null ? element : places[element];

    private double ElementNumber(int element) => Place(element) is >= 0 and int place ? NumberAt(place) : double.NaN;

    private string? ElementText(int element) => Place(element) is >= 0 and int place ? TextAt(place) : null;

    private sealed class Typed<T>(
        RawColumnData<T> source, DataField field, int elements, Func<T, string> toText, Func<T, double>? toNumber = null)
        : ParquetColumn(source, field, elements)
        where T : struct
    {
        public override bool HoldsNumbers => toNumber is not null;

        protected override double NumberAt(int place) => toNumber?.Invoke(((RawColumnData<T>)data).Values[place]) ?? double.NaN;

        protected override string TextAt(int place) => toText(((RawColumnData<T>)data).Values[place]);
    }

    private sealed class Opaque(RawColumnData source, DataField field, int elements)
        : ParquetColumn(source, field, elements)
    {
        protected override string TextAt(int place) => "(unreadable)";
    }
}
