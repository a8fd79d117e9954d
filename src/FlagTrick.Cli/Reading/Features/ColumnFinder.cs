using System.Globalization;

namespace FlagTrick.Cli.Reading.Features;

/// <summary>Finds the columns that options and models refer to.</summary>
internal sealed class ColumnFinder(Column[] columns, bool hasHeader, ReadContext context)
{
    private readonly Lazy<ILookup<string, Column>> byName =
        new(() =>
            columns.ToLookup(column => CellWords.Unify(column.Name).ToString(), StringComparer.OrdinalIgnoreCase));

    /// <summary>Ignores surrounding spaces, and case unless it tells two columns apart.</summary>
    public Column? ByName(string name)
    {
        name = name.Trim();
        Column[] matches = [.. byName.Value[CellWords.Unify(name).ToString()]];
        if (matches.Length <= 1)
        {
            return matches.FirstOrDefault();
        }

        return Array.Find(matches, column => column.Name == name) ?? throw context.Error(
            $"{Wording.Quote(name)} could be {matches[0]} or {matches[1]}. Match its case, or give its number.");
    }

    public Column ByNameOrNumber(string reference, string option)
    {
        Column? named = ByName(reference);
        bool isNumber = int.TryParse(reference.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int number);
        Column? numbered = isNumber && number >= 1 && number <= columns.Length ? columns[number - 1] : null;
        if (named is not null && numbered is not null && named != numbered)
        {
            context.Notice($"{option} {number} is taken as the name of {named}, not as a position.");
        }

        return named ?? numbered ?? throw context.Error(
            $"{option} {Wording.Quote(reference)} matches no column. {DescribeChoices()}");
    }

    public Column[] All(IEnumerable<string>? references, string option) =>
        [.. (references ?? []).Select(reference => ByNameOrNumber(reference, option))];

    /// <summary>How to refer to a column in advice: as preferred, unless that would find another column.</summary>
    public string Reference(Column column, bool prefersName)
    {
        string number = column.Number.ToString(CultureInfo.InvariantCulture);
        bool numberWorks = byName.Value[number].All(named => named == column);
        bool nameWorks = !column.Name.Contains(',') && Wording.Printable(column.Name, 40) == column.Name;
        return (prefersName && hasHeader && nameWorks) || !numberWorks ? column.Name : number;
    }

    public string DescribeChoices() => hasHeader
        ? $"The columns, numbered 1 to {columns.Length}, are {Wording.List([.. columns.Select(each => each.Name)])}."
        : $"The file has no header, so its columns go by number, 1 to {columns.Length}.";
}
