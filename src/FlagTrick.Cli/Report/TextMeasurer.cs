using OxyPlot;

namespace FlagTrick.Cli.Report;

/// <summary>
/// Sizes text as a browser will draw it. OxyPlot's own measure is a quarter too small, being in points, and knows
/// only Latin letters; legends would be cut short and axis titles would lie on the ticks.
/// </summary>
internal sealed class TextMeasurer() : PdfRenderContext(Svg.Width, Svg.Width, OxyColors.White)
{
    private const double PixelsInPoint = 96.0 / 72;
    private const double Slack = 1.04;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight)
    {
        // No other letter is wider than a W.
        string latin = string.Concat((text ?? "").Select(character => char.IsAscii(character) ? character : 'W'));
        OxySize size = base.MeasureText(latin, fontFamily, fontSize * PixelsInPoint, fontWeight);
        return new OxySize(Slack * size.Width, size.Height);
    }
}
