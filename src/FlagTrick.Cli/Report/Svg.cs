using System.Text.RegularExpressions;
using System.Xml.Linq;
using OxyPlot;

namespace FlagTrick.Cli.Report;

/// <summary>Draws plots as small SVG elements that can share a page.</summary>
internal static partial class Svg
{
    public const int Width = 520;

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    /// <param name="figure">What to draw.</param>
    /// <param name="name">Unique in the page: OxyPlot numbers every plot's clipping paths from 1.</param>
    public static XElement Draw(Figure figure, string name)
    {
        int width = figure.IsWide ? 2 * Width : Width;
        var svg = XElement.Parse(
            SvgExporter.ExportToString(figure.Plot, width, figure.Height, isDocument: false, new TextMeasurer()));
        foreach (XAttribute attribute in svg.Descendants().Attributes())
        {
            attribute.Value = attribute.Name.LocalName switch
            {
                "id" or "clip-path" => attribute.Value.Replace("clipPath", $"{name}-clip", StringComparison.Ordinal),
                "font-family" => "Helvetica, Arial, sans-serif",
                "style" => attribute.Value,
                _ => ExcessDecimals().Replace(attribute.Value, ""),
            };
        }

        foreach (XElement group in svg.DescendantsAndSelf().Where(element => element.HasElements).ToArray())
        {
            ShareStyles(group);
        }

        return Frame(width, figure.Height, figure.Plot.Title, svg.Elements());
    }

    /// <summary>One picture of several figures. Its own white card keeps it legible on a dark page.</summary>
    public static XElement SideBySide(string title, params Figure[] figures)
    {
        var card = new XElement(
            Namespace + "rect",
            new XAttribute("width", "100%"),
            new XAttribute("height", "100%"),
            new XAttribute("rx", 10),
            new XAttribute("fill", "white"));
        IEnumerable<XElement> panels = figures.Select((figure, index) =>
        {
            XElement panel = Draw(figure, $"panel{index}");
            panel.SetAttributeValue("x", index * Width);
            return panel;
        });
        return Frame(figures.Length * Width, figures.Max(figure => figure.Height), title, [card, .. panels]);
    }

    private static XElement Frame(int width, int height, string title, IEnumerable<XElement> content) => new(
        Namespace + "svg",
        new XAttribute("width", width),
        new XAttribute("height", height),
        new XAttribute("viewBox", $"0 0 {width} {height}"),
        new XAttribute("role", "img"),
        new XAttribute("aria-label", title),
        content);

    // Every marker repeats its series' style, which is half of a scatter plot's bytes.
    private static void ShareStyles(XElement parent)
    {
        XElement[] children = [.. parent.Elements()];
        parent.RemoveNodes();
        XElement? run = null;
        foreach (XElement child in children)
        {
            if (child.Attribute("style") is not { } style)
            {
                run = null;
                parent.Add(child);
                continue;
            }

            style.Remove();
            if (run?.Attribute("style")?.Value != style.Value)
            {
                run = new XElement(Namespace + "g", style);
                parent.Add(run);
            }

            run!.Add(child);
        }
    }

    [GeneratedRegex(@"(?<=\d\.\d)\d+")]
    private static partial Regex ExcessDecimals();
}
