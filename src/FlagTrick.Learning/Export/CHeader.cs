using System.Text;

namespace FlagTrick;

/// <summary>
/// A C header under construction. In the code that it is given, $ stands for the header's prefix, @ for the same in
/// capitals, and REAL for the type of a row's cells.
/// </summary>
internal sealed class CHeader
{
    /// <summary>C99 promises no longer string.</summary>
    private const int LongestString = 4095;

    private readonly string prefix, real;
    private readonly StringBuilder opening = new(), tables = new(), code = new();
    private int names;

    public CHeader(string name, bool doubleRows, FlagModel model, IEnumerable<FlagMessage> warnings)
    {
        (prefix, real) = (CText.Identifier(name), doubleRows ? "double" : "float");
        Comment($"A FlagTrick {EnumNames.Of(model.Method)} model, with the signature {model.Signature}.");
        Comment("It needs only math.h, allocates nothing, and may be called from any number of threads.");
        Comment("Do not compile it with -ffast-math, which hides NaN.");
        foreach (FlagMessage warning in warnings)
        {
            Comment($"Warning: {CText.Escape(warning.ToString())}");
        }

        Comment("");
        Comment("A row has @_FEATURES cells. $_feature_name(i) names each, if the model has names.");
        Add(Template("Arithmetic.h"));
        Add($"#define @_FEATURES {model.Features}\n#define @_THRESHOLD ({CText.Number(model.Threshold)})");
        if (model.FeatureNames.Count > 0)
        {
            Add($"@_API const char *$_feature_name(int feature) {{ return {Texts(model.FeatureNames)}[feature]; }}");
        }
    }

    /// <summary>A file of C that is embedded in this assembly.</summary>
    public static string Template(string file)
    {
        using var reader = new StreamReader(typeof(CHeader).Assembly.GetManifestResourceStream(file)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n").TrimEnd();
    }

    /// <summary>Adds a line to the comment at the top.</summary>
    public void Comment(string line) => opening.Append($" * {Name(line)}".TrimEnd()).Append('\n');

    public void Add(string source) => code.Append(Name(source.Replace("REAL", real))).Append("\n\n");

    /// <summary>Adds a constant array, and returns its name.</summary>
    public string Doubles(IEnumerable<double> values) => Table("double", values.Select(CText.Number));

    public string Integers(IEnumerable<long> values) => Table(
        "long long", values.Select(value => value == long.MinValue ? $"{value + 1}LL - 1" : $"{value}LL"));

    public string Texts(IEnumerable<string> texts) => Table("char *const", [.. texts.Select(Literal)]);

    public void Write(Stream stream)
    {
        using var writer = new StreamWriter(stream, leaveOpen: true);
        writer.Write("/*\n");
        writer.Write(opening);
        writer.Write(Name(" */\n#ifndef @_FLAGTRICK_H\n#define @_FLAGTRICK_H\n\n#include <math.h>\n\n"));
        writer.Write(tables);
        writer.Write(code);
        writer.Write("#endif\n");
    }

    // Escaped text holds neither sign.
    private string Name(string source) => source.Replace("$", prefix).Replace("@", prefix.ToUpperInvariant());

    private string Literal(string text) => Encoding.UTF8.GetByteCount(text) <= LongestString
        ? $"\"{CText.Escape(text)}\""
        : Table("char", Encoding.UTF8.GetBytes(text + '\0').Select(unit => $"'{CText.Octal(unit)}'"));

    private string Table(string type, IEnumerable<string> cells)
    {
        string name = $"{prefix}_table{names++}";
        tables.Append("static const ").Append(type).Append(' ').Append(name).Append("[] = {\n");
        foreach (string[] line in cells.Chunk(4))
        {
            tables.Append("    ").AppendJoin(", ", line).Append(",\n");
        }

        tables.Append("};\n\n");
        return name;
    }
}
