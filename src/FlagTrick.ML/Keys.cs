using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.ML;

/// <summary>A label column's keys, and the values that they stand for, which MapKeyToValue needs back.</summary>
/// <param name="Count">How many keys there are.</param>
/// <param name="Type">The values' type, or empty if the column has none that can be kept.</param>
/// <param name="Values">The values as text.</param>
internal sealed record Keys(int Count, TypeCode Type, string[] Values)
{
    private const string Annotation = "KeyValues";

    private static readonly Dictionary<TypeCode, Codec> Codecs = new()
    {
        [TypeCode.String] = new Codec<ReadOnlyMemory<char>>(TextDataViewType.Instance, text => text.AsMemory()),
        [TypeCode.Boolean] = Parsed<bool>(BooleanDataViewType.Instance),
        [TypeCode.Single] = Parsed<float>(NumberDataViewType.Single),
        [TypeCode.Double] = Parsed<double>(NumberDataViewType.Double),
        [TypeCode.SByte] = Parsed<sbyte>(NumberDataViewType.SByte),
        [TypeCode.Byte] = Parsed<byte>(NumberDataViewType.Byte),
        [TypeCode.Int16] = Parsed<short>(NumberDataViewType.Int16),
        [TypeCode.UInt16] = Parsed<ushort>(NumberDataViewType.UInt16),
        [TypeCode.Int32] = Parsed<int>(NumberDataViewType.Int32),
        [TypeCode.UInt32] = Parsed<uint>(NumberDataViewType.UInt32),
        [TypeCode.Int64] = Parsed<long>(NumberDataViewType.Int64),
        [TypeCode.UInt64] = Parsed<ulong>(NumberDataViewType.UInt64),
    };

    public static Keys Of(DataViewSchema.Column label)
    {
        TypeCode type =
            CodeOf((label.Annotations.Schema.GetColumnOrNull(Annotation)?.Type as VectorDataViewType)?.ItemType);
        return new(
            (int)((KeyDataViewType)label.Type).Count, type, type == TypeCode.Empty ? [] : Codecs[type].Read(label));
    }

    /// <summary>Before a fit only the values' type is known, so one made-up key stands for them.</summary>
    public static Keys Like(SchemaShape.Column label)
    {
        TypeCode type = CodeOf(
            label.Annotations.Where(each => each.Name == Annotation).Select(each => each.ItemType).FirstOrDefault());
        return new(1, type, [type == TypeCode.Boolean ? bool.FalseString : "0"]);
    }

    public void Annotate(SchemaDefinition.Column predicted, SchemaDefinition.Column scores)
    {
        if (Type != TypeCode.Empty)
        {
            Codecs[Type].Annotate(predicted, Annotation, Values);
            Codecs[Type].Annotate(scores, "TrainingLabelValues", Values);
            Codecs[TypeCode.String].Annotate(scores, "SlotNames", Values);
        }
    }

    private static TypeCode CodeOf(DataViewType? type) =>
        Codecs.FirstOrDefault(each => each.Value.Type.Equals(type)).Key;

    private static Codec<T> Parsed<T>(PrimitiveDataViewType type)
        where T : IParsable<T> => new(type, text => T.Parse(text, CultureInfo.InvariantCulture));

    private abstract record Codec(PrimitiveDataViewType Type)
    {
        public abstract string[] Read(DataViewSchema.Column label);

        public abstract void Annotate(SchemaDefinition.Column column, string kind, string[] values);
    }

    private sealed record Codec<T>(PrimitiveDataViewType Type, Func<string, T> Parse) : Codec(Type)
    {
        public override string[] Read(DataViewSchema.Column label)
        {
            VBuffer<T> values = default;
            label.GetKeyValues(ref values);
            return [.. values.DenseValues().Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)!)];
        }

        public override void Annotate(SchemaDefinition.Column column, string kind, string[] values) =>
            column.AddAnnotation(
                kind,
                new VBuffer<T>(values.Length, [.. values.Select(Parse)]),
                new VectorDataViewType(Type, values.Length));
    }
}
