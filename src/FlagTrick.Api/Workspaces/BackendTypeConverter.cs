using System.ComponentModel;
using System.Globalization;

namespace FlagTrick;

/// <summary>Lets a configuration binder read a back end by its name.</summary>
internal sealed class BackendTypeConverter : TypeConverter
{
    public override bool CanConvertFrom(ITypeDescriptorContext? context, Type sourceType) =>
        sourceType == typeof(string);

    public override object? ConvertFrom(ITypeDescriptorContext? context, CultureInfo? culture, object value) =>
        value is "" ? null : Backend.FromName(value as string);
}
