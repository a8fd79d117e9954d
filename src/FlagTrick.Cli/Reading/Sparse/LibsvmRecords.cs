using System.Globalization;
using System.Text.RegularExpressions;

namespace FlagTrick.Cli.Reading.Sparse;

/// <summary>
/// Lines of a label, which may be absent, and then index:value pairs. Some programs count the indices from 0 and some
/// from 1, so the features are named after them, and a model remembers which it was.
/// </summary>
internal sealed partial class LibsvmRecords : SparseRecords
{
    private const string Prefix = "index";

    private readonly LineReader lines;
    private readonly List<(int Index, double Value)> pairs = [];
    private readonly int firstIndex;
    private readonly int width;
    private string label = "";

    // Without a model the width is known only at the end, so the rows are held.
    private readonly SparseEntries? entries;
    private readonly LabelList labels = new();
    private readonly SourceLines places = new();
    private readonly int rows;
    private int row;
    private int next;

    public LibsvmRecords(LineReader lines, ReadContext context)
        : base(context)
    {
        this.lines = lines;
        ReadOptions options = context.Options;
        if (options is { ModelWidth: int known, Columns: null, Ignore: null } && IsWholeRange(options.ModelColumns))
        {
            bool showsZero = ZeroIndex().IsMatch(lines.Unread);
            firstIndex =
                options.ModelColumns?[0] switch { Prefix + "0" => 0, Prefix + "1" => 1, _ => showsZero ? 0 : 1 };
            width = known;
        }
        else
        {
            (entries, firstIndex) = (new SparseEntries(context), 1);
            int lastIndex = options.ModelColumns?.Max(IndexOf) ?? 0;
            for (; ReadLine(); rows++)
            {
                context.CheckSize(rows + 1L, labels.Bytes);
                labels.Add(label);
                places.Add(Line);
                foreach ((int index, double value) in pairs)
                {
                    entries.Add(rows, index, value);
                    (firstIndex, lastIndex) = (Math.Min(firstIndex, index), Math.Max(lastIndex, index));
                }
            }

            entries.Sort();
            width = Math.Max(1, lastIndex - firstIndex + 1);
        }

        Column[] columns = [.. Enumerable.Range(0, width).Select(at => new Column(at, $"{Prefix}{at + firstIndex}"))];
        Layout = new Layout([.. columns, new Column(width, "label")], HasHeader: false, [])
        {
            Nominal = [width],
            NamesMatter = true,
        };
    }

    public override Layout Layout { get; }

    public override int Entries => entries?.Count ?? 0;

    public override long? DeclaredRows => entries is null ? null : rows;

    /// <summary>Whether a model's feature was named by this reader, and so stands for a position.</summary>
    public static bool IsIndexName(string name) => IndexOf(name) >= 0;

    public static bool Recognises(ReadOnlySpan<char> text)
    {
        foreach (ReadOnlySpan<char> line in text.EnumerateLines())
        {
            // A row of zeros is only a label.
            if (line.Trim() is [not '#', ..] content && !NumberSyntax.TryParseInvariant(content, out _))
            {
                return FirstPair().IsMatch(content);
            }
        }

        return false;
    }

    public override ReadOnlySpan<char> Text(int position) => position == width ? label : base.Text(position);

    protected override double Number(int position) => position == width ? double.NaN : base.Number(position);

    protected override bool ReadRow() => entries is null ? ReadArriving() : ReadHeld(entries);

    private static int IndexOf(string name) => name.StartsWith(Prefix, StringComparison.Ordinal)
        && int.TryParse(name.AsSpan(Prefix.Length), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && index <= Limits.Columns
            ? index
            : -1;

    private static bool IsWholeRange(IReadOnlyList<string>? names) =>
        names is null || !IsIndexName(names[0])
        || (IndexOf(names[0]) is <= 1 and int first
            && names.Index().All(name => IndexOf(name.Item) == first + name.Index));

    [GeneratedRegex(@"^([-+]?[0-9.][-+0-9.,eE]*[ \t]+)?(qid:[0-9]+[ \t]+)?[0-9]+:[-+0-9.eEnaN]+([ \t]+([0-9]+:|#)|$)")]
    private static partial Regex FirstPair();

    [GeneratedRegex(@"^[^#\n]*[ \t]0:", RegexOptions.Multiline)]
    private static partial Regex ZeroIndex();

    private bool ReadHeld(SparseEntries held)
    {
        if (row == rows)
        {
            return false;
        }

        for (; next < held.Count && held.Row(next) == row; next++)
        {
            Store(held.Column(next) - firstIndex, held.Value(next));
        }

        (Line, label) = (places[row], labels[row++]);
        return true;
    }

    private bool ReadArriving()
    {
        bool hasRow = ReadLine();
        foreach ((int index, double value) in pairs)
        {
            Store(
                index >= firstIndex && index - firstIndex < width
                    ? index - firstIndex
                    : throw Context.Error(
                        Line, $"the index is {index}, but the model's run from {firstIndex} to {firstIndex + width - 1}."),
                value);
        }

        return hasRow;
    }

    private bool ReadLine()
    {
        pairs.Clear();
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            line = Cell.Trim(line.IndexOf('#') is >= 0 and int comment ? line[..comment] : line);
            if (!line.IsEmpty)
            {
                Line = lines.LineNumber;
                ReadOnlySpan<char> rest = line, first = TakeWord(ref rest);
                label = first.Contains(':') ? "" : first.ToString();
                line = line[label.Length..];
                while (TakeWord(ref line) is { IsEmpty: false } word)
                {
                    ReadPair(word);
                }

                return true;
            }
        }

        return false;
    }

    private void ReadPair(ReadOnlySpan<char> word)
    {
        int colon = word.IndexOf(':');
        if (colon > 0
            && long.TryParse(word[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out long index)
            && NumberSyntax.TryParseInvariant(word[(colon + 1)..], out double value))
        {
            Context.CheckColumns(index);
            pairs.Add(((int)index, value));
        }
        else if (!word.StartsWith("qid:"))
        {
            throw Context.Error(Line, $"{Wording.Quote(word)} is not a pair such as 3:0.5, as libsvm needs.");
        }
    }
}
