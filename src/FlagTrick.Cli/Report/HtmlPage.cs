using System.Net;
using System.Text;
using FlagTrick.Cli.Output;
using OxyPlot;

namespace FlagTrick.Cli.Report;

/// <summary>A plot with a sentence on how to read it.</summary>
internal sealed record Figure(PlotModel Plot, string Caption, int Height = 340)
{
    /// <summary>Whether it takes the room of two figures.</summary>
    public bool IsWide { get; init; }
}

/// <summary>One self-contained page, with no scripts. All text that enters it is escaped here.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; background: #fff;
               max-width: 1080px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere; }
        h1 { font-size: 1.6em; }
        h2 { font-size: 1.2em; margin-top: 1.6em; border-bottom: 1px solid #ccc; }
        p { margin: .3em 0; }
        table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums; }
        caption { text-align: left; font-weight: bold; padding-bottom: .3em; }
        th, td { padding: .2em .8em; border-bottom: 1px solid #e4e4e4; text-align: left; }
        .number { text-align: right; }
        .figures { display: flex; flex-wrap: wrap; gap: 1em 24px; margin: 1em 0; }
        figure { margin: 0; width: 520px; max-width: 100%; }
        figure.wide { width: 100%; }
        figure svg { width: 100%; height: auto; }
        figcaption { color: #555; font-size: .9em; }
        """;

    private readonly StringBuilder body = new();
    private int figureCount;

    public void Heading(string text) => body.Append("<h2>").Append(Escape(text)).Append("</h2>\n");

    public void Paragraph(string text) => body.Append("<p>").Append(Escape(text)).Append("</p>\n");

    public void Table(TextTable table)
    {
        body.Append("<table><caption>").Append(Escape(table.Title)).Append("</caption>\n");
        Row("th", table, column => column.Heading);
        for (int row = 0; row < table.Rows; row++)
        {
            Row("td", table, column => column.Cells[row]);
        }

        body.Append("</table>\n");
    }

    public void Figures(params IEnumerable<Figure?> figures)
    {
        body.Append("<div class=\"figures\">\n");
        foreach (Figure figure in figures.OfType<Figure>())
        {
            body.Append(figure.IsWide ? "<figure class=\"wide\">" : "<figure>");
            body.Append(Svg.Draw(figure, $"figure{++figureCount}"));
            body.Append("<figcaption>").Append(Escape(figure.Caption)).Append("</figcaption></figure>\n");
        }

        body.Append("</div>\n");
    }

    public void Write(TextWriter writer) => writer.Write($"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <title>{Escape(title)}</title>
        <style>
        {Style}
        </style>
        </head>
        <body>
        <h1>{Escape(title)}</h1>
        {body}</body>
        </html>

        """);

    private static string Escape(string text) => WebUtility.HtmlEncode(text);

    private void Row(string tag, TextTable table, Func<TextColumn, string> cell)
    {
        body.Append("<tr>");
        foreach (TextColumn column in table.Columns)
        {
            body.Append(column.IsNumeric ? $"<{tag} class=\"number\">" : $"<{tag}>");
            body.Append(Escape(cell(column))).Append("</").Append(tag).Append('>');
        }

        body.Append("</tr>\n");
    }
}
