using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlagTrick;

/// <summary>
/// Writes a <see cref="Backend"/> as the name of its kind, and loads that kind again. System.Text.Json uses it unasked.
/// </summary>
/// <remarks>The path is left out, so that no document can choose which file is loaded as code.</remarks>
public sealed class BackendJsonConverter : JsonConverter<Backend>
{
    /// <inheritdoc/>
    public override Backend Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        try
        {
            return Backend.FromName(reader.GetString());
        }
        catch (FormatException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Backend value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(value);
        writer.WriteStringValue($"{value.Choice}");
    }
}
