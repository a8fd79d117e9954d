namespace FlagTrick.Cli.Reading.Features;

/// <summary>One error for all of a file's faulty columns. Each remedy that it offers mends them all.</summary>
internal sealed class FaultReport
{
    private const int MostDescribed = 8, MostInAdvice = 60;

    private readonly Records records;
    private readonly FeaturePlan plan;
    private readonly RowParser parser;
    private readonly ReadContext context;
    private readonly Field[] features;
    private readonly Field[] faulty;
    private readonly Field[] gappy;

    private FaultReport(Records records, FeaturePlan plan, RowParser parser, ReadContext context)
    {
        (this.records, this.plan, this.parser, this.context) = (records, plan, parser, context);
        features = Array.FindAll(plan.Fields, field => LeftOut.IsFeature(field, records.Layout, parser.Rows));
        foreach (Field field in features)
        {
            field.Fault ??= field.FirstWord;
        }

        faulty = [.. features.Append(parser.Label).OfType<Field>().Where(field => field.Fault is not null)];
        gappy = Array.FindAll(features, field => field.Gaps > 0 && Options.Missing == MissingPolicy.Error);
    }

    private ReadOptions Options => context.Options;

    private bool HasModel => Options.ModelColumns is not null || Options.ModelWidth is not null;

    public static void ThrowIfAny(Records records, FeaturePlan plan, RowParser parser, ReadContext context)
    {
        var report = new FaultReport(records, plan, parser, context);
        if (report.faulty.Length + report.gappy.Length > 0)
        {
            throw report.ToError();
        }
    }

    private InputException ToError()
    {
        (Field Field, Fault Fault)[] all =
        [
            .. faulty.Select(field => (field, field.Fault!)).OrderBy(each => each.Item2.Line),
            .. gappy.Except(faulty).Select(field => (field, field.FirstGap!)).OrderBy(each => each.Item2.Line),
        ];
        IEnumerable<string> others = all.Skip(1).Take(MostDescribed - 1)
            .Select(each => $" Also {Place(each.Fault)}, {each.Field.Column}: {each.Fault.Problem}.");
        string[] rest = [.. all.Skip(MostDescribed).Select(each => each.Field.Column.Name)];
        string more = rest.Length == 0
            ? ""
            : $" Also {string.Join(", ", rest.Take(MostInAdvice).Select(name => Wording.Quote(name)))}"
            + (rest.Length > MostInAdvice ? $" and {Wording.Number(rest.Length - MostInAdvice)} more columns." : ".");
        string advice = string.Join(' ', faulty.Length > 0 ? AdviseOnCells() : [AdviseOnGaps()]);
        return context.Error(
            Place(all[0].Fault), all[0].Field.Column, $"{all[0].Fault.Problem}.{string.Concat(others)}{more} {advice}");
    }

    private string Place(Fault fault) => $"{records.LineNoun} {fault.Line}";

    private IEnumerable<string> AdviseOnCells()
    {
        Field[] others = [.. features.Except(faulty)];
        bool canChoose = !HasModel && parser.Label?.Fault is null && faulty.Length <= MostInAdvice;
        string cells = faulty.Length > 1 ? "Correct the cells" : "Correct the cell";
        yield return canChoose && others.Sum(field => field.Length) >= 2
            ? $"{cells}, or leave the column{(faulty.Length > 1 ? "s" : "")} out with {Naming("--ignore", faulty)}"
                + $"{Closing(others, hasNewGaps: false)}"
            : $"{cells}.";

        bool areWords = faulty.All(field => field.Fault == field.FirstWord);
        string[] words = [.. faulty.SelectMany(field => field.FirstWords ?? []).Distinct()];
        if (areWords && words.Length <= Field.FewWords && words.All(CanBeTyped)
            && faulty.All(field => field.Numbers(parser.Rows) > 0 || HasModel))
        {
            yield return $"If such text marks a missing value, use {Wording.Option("--na", words)}"
                + Closing(features, hasNewGaps: true);
        }
        else if (areWords && canChoose && !Options.IsStream && faulty.All(field => field.Numbers(parser.Rows) == 0))
        {
            yield return $"For categories, use {Naming("--categorical", faulty)}{Closing(features, hasNewGaps: false)}";
        }

        foreach (string advice in faulty.Select(field => field.Fault!.Advice).OfType<string>().Distinct())
        {
            yield return advice;
        }

        if (areWords && records.Layout.FirstRows is [var first, ..]
            && faulty.Any(each => each.Fault!.Line == first.Line)
            && (records.Layout.Header is null ? !records.Layout.HasHeader : !first.HasNumber))
        {
            yield return records.Layout.Header is null
                ? "If the table starts further down, use --skip."
                : $"If this line is the real header, use --skip {first.Line - 1}; if it holds units, --skip {first.Line}.";
        }
    }

    private string AdviseOnGaps()
    {
        Field[] empty = Array.FindAll(gappy, field => field.Gaps == parser.Rows && !HasModel);
        return empty.Length > 0 && empty.Length < features.Length
            ? $"Leave out what has no values with {Naming("--ignore", empty)}"
                + Closing([.. features.Except(empty)], hasNewGaps: false)
            : CanDrop(gappy) ? "Use --missing drop to leave out such rows, or --missing mean to fill them in."
            : empty.Length == 0 ? "Use --missing mean to fill them in; too few rows are complete to drop the others."
            : "No cell has a value.";
    }

    /// <summary>Ends a piece of advice, with what the gaps that remain after it will need.</summary>
    private string Closing(Field[] remaining, bool hasNewGaps) =>
        Options.Missing == MissingPolicy.Error && (hasNewGaps || remaining.Any(field => field.Gaps > 0))
            ? CanDrop(remaining) ? " --missing drop." : " --missing mean."
            : ".";

    private bool CanDrop(Field[] fields) =>
        fields.Select(field => parser.Rows - field.Gaps).Append(parser.CompleteRows).Min() >= (HasModel ? 1 : 2);

    private string Naming(string option, Field[] fields) =>
        Wording.Option(option, fields.Select(field => plan.Finder.Reference(field.Column, prefersName: false)));

    private static bool CanBeTyped(string word) => !word.Contains(',') && Wording.Printable(word, 40) == word;
}
