using FlagTrick.Cli.Output;
using FlagTrick.Cli.Reading;

namespace FlagTrick.Cli.Fitting;

/// <summary>Reads lists whose records name a user and an item, and numbers both as they first appear.</summary>
internal sealed class RatingList(Terminal terminal, ReadOptions options)
{
    private readonly Dictionary<string, int> users = [], items = [];
    private readonly Dictionary<(int User, int Item), double> ratings = [];

    /// <summary>What the header of the ratings calls the user and the item, if there is one.</summary>
    private string[] names = [];

    public int Items => items.Count;

    /// <summary>Reads the known ratings. Of a pair that comes twice, the later counts.</summary>
    public void Read(string path)
    {
        long count = 0;
        DecimalMark? mark = null;
        names = Scan(path, 3, options, (context, records, at) =>
        {
            mark ??= new(records.Layout.FirstRows.Select(row => row[at[2]]), records.Layout.Delimiter, context);
            Span<double> value = [0];
            if (!records.ReadNumbers([at[2]], value, mark.Symbol)
                && mark.Parse(records.Text(at[2]), out value[0]) is not null)
            {
                string text = Wording.Quote(records.Text(at[2]));
                throw context.Error(
                    $"{records.LineNoun} {records.Line}: the rating {text} is not a number. "
                    + "Correct it, or name the --columns or the --decimal mark.");
            }

            ratings[(Number(users, records.Text(at[0])), Number(items, records.Text(at[1])))] = value[0];
            count++;
        });
        if (users.Count < 2 || items.Count < 2)
        {
            throw new InputException($"{Tables.SourceName(path)}: needs ratings of at least two users and two items.");
        }

        if (count > ratings.Count)
        {
            string repeats = Wording.Count(count - ratings.Count, "rating");
            terminal.Warn($"{Tables.SourceName(path)}: {repeats} replaced an earlier one.");
        }
    }

    /// <summary>The pairs of another list, with their numbers; -1 for a user or an item that has no rating.</summary>
    public List<(string User, string Item, int Row, int Column)> ReadPairs(string path)
    {
        List<(string, string, int, int)> pairs = [];
        ReadOptions ofNames = options with { IsKnownName = name => users.ContainsKey(name) || items.ContainsKey(name) };
        Scan(path, 2, ofNames, (_, records, at) =>
        {
            (string user, string item) = (records.Text(at[0]).Trim().ToString(), records.Text(at[1]).Trim().ToString());
            pairs.Add((user, item, users.GetValueOrDefault(user, -1), items.GetValueOrDefault(item, -1)));
        });
        return pairs;
    }

    /// <summary>The ratings as sparse rows, one for each user.</summary>
    public (double[] Values, int[] Columns, int[] Starts) ToRows()
    {
        KeyValuePair<(int User, int Item), double>[] sorted = [.. ratings.OrderBy(rating => rating.Key)];
        int[] starts = new int[users.Count + 1];
        for (int entry = 0; entry < sorted.Length; entry++)
        {
            starts[sorted[entry].Key.User + 1] = entry + 1;
        }

        return (Array.ConvertAll(sorted, each => each.Value), Array.ConvertAll(sorted, each => each.Key.Item), starts);
    }

    private static int Number(Dictionary<string, int> known, ReadOnlySpan<char> name)
    {
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> byText =
            known.GetAlternateLookup<ReadOnlySpan<char>>();
        return byText.TryAdd(name.Trim(), known.Count) ? known.Count - 1 : byText[name.Trim()];
    }

    // It takes the user and the item by their earlier names if it can, and returns what its own header calls them.
    private string[] Scan(string path, int needed, ReadOptions reading, Action<ReadContext, Records, int[]> take)
    {
        using var context = new ReadContext(
            path, reading with { Notice = terminal.Warn, Cancellation = terminal.Cancellation, IsStream = true });
        try
        {
            Records records = Formats.Open(path, terminal.Input, context);
            Layout layout = records.Layout;
            var finder = new ColumnFinder(layout.Columns, layout.HasHeader, context);
            Column[] columns = options.Columns is null
                ? [.. layout.Columns.Where(column => !layout.Index.Contains(column.Position))]
                : finder.All(options.Columns.Take(needed), "--columns");
            if (names is [string user, string item] && finder.ByName(user) is { } by && finder.ByName(item) is { } of)
            {
                columns = [by, of];
            }

            int[] positions = columns.Length >= needed
                ? [.. columns.Select(column => column.Position)]
                : throw context.Error(
                    $"needs columns for a user{(needed > 2 ? ", an item and a rating" : " and an item")}.");
            while (records.MoveNext())
            {
                terminal.Cancellation.ThrowIfCancellationRequested();
                if (!records.IsBlank)
                {
                    take(context, records, positions);
                }
            }

            return layout.HasHeader ? [.. columns.Take(2).Select(column => column.Name)] : [];
        }
        catch (IOException exception)
        {
            throw context.Unreadable(exception);
        }
    }
}
