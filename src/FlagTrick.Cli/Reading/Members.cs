using System.Globalization;

namespace FlagTrick.Cli.Reading;

/// <summary>Chooses among the sheets of a workbook, or the files or arrays of an archive.</summary>
internal static class Members
{
    /// <summary>The one that --sheet names, or else the only one that may be the table.</summary>
    public static T Choose<T>(
        T[] members, Func<T, string> name, Func<T, bool> isTable, string noun, ReadContext context)
    {
        string[] names = Array.ConvertAll(members, member => name(member));
        if (context.Options.Sheet is not null)
        {
            return members[Find(names, noun, context)];
        }

        T[] tables = members.Length == 1 ? members : Array.FindAll(members, member => isTable(member));
        if (tables is not [T table])
        {
            throw context.Error(members.Length == 0
                ? "is an empty archive."
                : $"holds {Wording.Count(names.Length, noun)}: {Wording.List(names)}. Choose one with --sheet.");
        }

        NoticeOthers(names, name(table), noun, context);
        return table;
    }

    /// <summary>The index of the one that --sheet names, by its name or else by its number.</summary>
    public static int Find(string[] names, string noun, ReadContext context)
    {
        string wanted = context.Options.Sheet!.Trim();
        int index = Array.IndexOf(names, wanted) is >= 0 and int exact
            ? exact
            : Array.FindIndex(names, name => name.Trim().Equals(wanted, StringComparison.OrdinalIgnoreCase));
        index = index < 0 && int.TryParse(wanted, CultureInfo.InvariantCulture, out int number) ? number - 1 : index;
        return index >= 0 && index < names.Length ? index : throw context.Error(
            $"--sheet {Wording.Quote(wanted)} matches no {noun}. They are {Wording.List(names)}.");
    }

    public static void NoticeOthers(string[] names, string chosen, string noun, ReadContext context)
    {
        if (names.Except([chosen]).ToArray() is { Length: > 0 } others)
        {
            context.Notice(
                $"read the {noun} {Wording.Quote(chosen)}, and not {Wording.List(others)}. Use --sheet for another.");
        }
    }
}
