using System.Text.Json;

namespace FlagTrick.Cli.Output;

/// <summary>Writes a result as one JSON object on one line. A number that is not finite is null.</summary>
internal static class JsonOutput
{
    private const int FlushBytes = 1 << 16;

    public static void Write(Terminal terminal, Action<Utf8JsonWriter> fields)
    {
        using (var json = new Utf8JsonWriter(terminal.Output))
        {
            json.WriteStartObject();
            fields(json);
            json.WriteEndObject();
        }

        terminal.Text.WriteLine();
    }

    public static void WriteReal(this Utf8JsonWriter json, string name, double value)
    {
        json.WritePropertyName(name);
        WriteValue(json, value);
    }

    public static void WriteReals(this Utf8JsonWriter json, string name, ReadOnlySpan<double> values)
    {
        json.WritePropertyName(name);
        WriteArray(json, values);
    }

    public static void WriteVectors(this Utf8JsonWriter json, string name, ReadOnlySpan<double> values, int length)
    {
        json.WriteStartArray(name);
        for (int start = 0; start < values.Length; start += length)
        {
            WriteArray(json, values.Slice(start, length));
        }

        json.WriteEndArray();
    }

    public static void WriteIntegers(this Utf8JsonWriter json, string name, ReadOnlySpan<int> values)
    {
        json.WriteStartArray(name);
        foreach (int value in values)
        {
            json.WriteNumberValue(value);
        }

        json.WriteEndArray();
    }

    private static void WriteArray(Utf8JsonWriter json, ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
        {
            WriteValue(json, value);
        }

        json.WriteEndArray();
        if (json.BytesPending > FlushBytes)
        {
            json.Flush();
        }
    }

    private static void WriteValue(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
