using System.Globalization;
using System.Numerics;
using Parquet;
using Parquet.Schema;

namespace FlagTrick.Cli.Reading.Columnar;

/// <summary>One column of one row group of a Parquet file: for each row a value, or a list of them.</summary>
internal abstract class ParquetColumn
{
    // Each type is named here, as the library's own dispatch needs reflection, which a native executable lacks.
    private static readonly Dictionary<Type, Func<ParquetColumn>> Kinds = new()
    {
        [typeof(double)] = Numbers<double>,
        [typeof(float)] = Numbers<float>,
        [typeof(decimal)] = Numbers<decimal>,
        [typeof(long)] = Numbers<long>,
        [typeof(ulong)] = Numbers<ulong>,
        [typeof(int)] = Numbers<int>,
        [typeof(uint)] = Numbers<uint>,
        [typeof(short)] = Numbers<short>,
        [typeof(ushort)] = Numbers<ushort>,
        [typeof(sbyte)] = Numbers<sbyte>,
        [typeof(byte)] = Numbers<byte>,
        [typeof(bool)] = () => new Typed<bool>(truth => truth ? "true" : "false"),
        [typeof(DateTime)] = () => new Typed<DateTime>(Wording.Date),
        [typeof(Guid)] = () => new Typed<Guid>(id => id.ToString()),
        [typeof(ReadOnlyMemory<char>)] = () => new Typed<ReadOnlyMemory<char>>(text => text.ToString()),
        [typeof(ReadOnlyMemory<byte>)] =
            () => new Typed<ReadOnlyMemory<byte>>(bytes => "0x" + Convert.ToHexString(bytes.Span)),
    };

    /// <summary>For each element, its place among the values, which leave the nulls out; or -1.</summary>
    private int[]? places;

    /// <summary>For lists, each row's first element.</summary>
    private List<int>? starts;

    public int Rows { get; private set; }

    /// <summary>Whether its values are stored as numbers.</summary>
    public abstract bool HoldsNumbers { get; }

    public static bool CanRead(DataField field) => Kinds.ContainsKey(field.ClrType) && field is not TimeDataField;

    public static ParquetColumn Read(ParquetRowGroupReader group, DataField field, int elements)
    {
        ParquetColumn column = Kinds[field.ClrType]();
        int[]? places = field.MaxDefinitionLevel > 0 ? new int[elements] : null;
        int[]? repeats = field.MaxRepetitionLevel > 0 ? new int[elements] : null;
        column.ReadValues(group, field, elements, (Levels(places), Levels(repeats))).GetAwaiter().GetResult();
        for (int element = 0, present = 0; element < places?.Length; element++)
        {
            places[element] = places[element] == field.MaxDefinitionLevel ? present++ : -1;
        }

        column.places = places;
        column.starts =
            repeats is null ? null : [.. Enumerable.Range(0, elements).Where(at => repeats[at] == 0), elements];
        column.Rows = column.starts is null ? elements : column.starts.Count - 1;
        return column;

        static Memory<int>? Levels(int[]? levels) => levels?.AsMemory();
    }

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

    protected abstract Task ReadValues(
        ParquetRowGroupReader group, DataField field, int elements,
        (Memory<int>? Definition, Memory<int>? Repetition) levels);

    protected abstract double NumberAt(int place);

    protected abstract string TextAt(int place);

    private static Typed<T> Numbers<T>()
        where T : struct, INumber<T> =>
        new(value => value.ToString(null, CultureInfo.InvariantCulture), double.CreateSaturating);

    // A null list, and an empty one, are each stored as one null.
    private int Length(int row) =>
        starts![row + 1] - starts[row] is var length && (length > 1 || Place(starts[row]) >= 0) ? length : 0;

    private int Place(int element) => places is null ? element : places[element];

    private double ElementNumber(int element) => Place(element) is >= 0 and int place ? NumberAt(place) : double.NaN;

    private string? ElementText(int element) => Place(element) is >= 0 and int place ? TextAt(place) : null;

    private sealed class Typed<T>(Func<T, string> toText, Func<T, double>? toNumber = null) : ParquetColumn
        where T : struct
    {
        private T[] values = [];

        public override bool HoldsNumbers => toNumber is not null;

        protected override Task ReadValues(
            ParquetRowGroupReader group, DataField field, int elements,
            (Memory<int>? Definition, Memory<int>? Repetition) levels)
        {
            // The library looks this type up by reflection, so a native executable must hold it.
            GC.KeepAlive(typeof(T?));
            values = new T[elements];
            return group.ReadRawAsync<T>(field, values, levels.Definition, levels.Repetition).AsTask();
        }

        protected override double NumberAt(int place) => toNumber?.Invoke(values[place]) ?? double.NaN;

        protected override string TextAt(int place) => toText(values[place]);
    }
}
