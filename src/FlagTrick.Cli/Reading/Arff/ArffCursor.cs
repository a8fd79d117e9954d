using System.Buffers;
using System.Text;

namespace FlagTrick.Cli.Reading.Arff;

/// <summary>Takes the values from one line of an ARFF file.</summary>
internal ref struct ArffCursor(ReadOnlySpan<char> line, long number, ReadContext context)
{
    private static readonly SearchValues<char> Ends = SearchValues.Create(", \t{}%");

    private ReadOnlySpan<char> rest = Cell.Trim(line);

    /// <summary>Whether nothing is left but a comment.</summary>
    public readonly bool IsAtEnd => rest is [] or ['%', ..];

    public bool Take(char symbol)
    {
        bool isNext = rest.StartsWith(symbol);
        rest = isNext ? rest[1..].TrimStart() : rest;
        return isNext;
    }

    /// <summary>A word or a quotation. It is empty before a comma.</summary>
    public string Value()
    {
        if (rest is ['\'' or '"', ..])
        {
            return Quotation();
        }

        int end = rest.IndexOfAny(Ends) is >= 0 and int found ? found : rest.Length;
        if (end == 0 && !rest.StartsWith(','))
        {
            throw context.Error(number, IsAtEnd ? "the line ends too soon." : $"{Wording.Quote(rest)} is no value.");
        }

        string word = rest[..end].ToString();
        rest = rest[end..].TrimStart();
        return word;
    }

    private string Quotation()
    {
        var text = new StringBuilder();
        for (int index = 1; index < rest.Length; index++)
        {
            if (rest[index] == rest[0])
            {
                rest = rest[(index + 1)..].TrimStart();
                return text.ToString();
            }

            bool isEscape = rest[index] == '\\' && index + 1 < rest.Length;
            char next = rest[isEscape ? ++index : index];
            text.Append(isEscape ? next switch { 'n' => '\n', 'r' => '\r', 't' => '\t', _ => next } : next);
        }

        throw context.Error(number, "a value opens with a quote that is never closed.");
    }
}
