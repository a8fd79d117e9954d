using System.Text;
using FlagTrick.Cli.Reading;
using FlagTrick.Cli.Reading.Npy;

namespace FlagTrick.Cli.Output;

/// <summary>Writes results as one NumPy array of float64, with NaN for a blank and 1 for true.</summary>
internal sealed class NpyWriter : ResultWriter
{
    /// <summary>Room for any shape, so that the header can be written last.</summary>
    private const int HeaderBytes = 128;

    private readonly Stream destination;
    private readonly FileStream? temporary;
    private readonly BinaryWriter writer;

    public NpyWriter(Stream destination, ResultColumn[] columns)
        : base(columns)
    {
        this.destination = destination;
        temporary = destination.CanSeek ? null : Spool.OpenTemporary();
        writer = new BinaryWriter(temporary ?? destination);
        writer.Write(new byte[HeaderBytes]);
    }

    public static void Check(ResultColumn[] columns)
    {
        if (Array.Find(columns, column => column.Kind == ResultKind.Text) is { } text)
        {
            throw new InputException(
                $"A .npy file holds only numbers, but the column {Wording.Quote(text.Name)} is text. "
                + "Name an --output that ends in .parquet or .csv.");
        }
    }

    public override void Finish()
    {
        const int Prefix = 10;
        string header = $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({Rows}, {Columns.Length}), }}";
        writer.Seek(0, SeekOrigin.Begin);
        writer.Write([.. NpyHeader.Signature, 1, 0, HeaderBytes - Prefix, 0]);
        writer.Write(Encoding.ASCII.GetBytes(header.PadRight(HeaderBytes - Prefix - 1) + "\n"));
        temporary?.Position = 0;
        temporary?.CopyTo(destination);
    }

    public override void Dispose()
    {
        temporary?.Dispose();
        base.Dispose();
    }

    protected override void WriteNumber(int column, double value) => writer.Write(value);

    protected override void WriteText(int column, ReadOnlySpan<char> text) =>
        writer.Write(NumberSyntax.TryParseInvariant(text, out double value) ? value : double.NaN);

    protected override void WriteBlank(int column) => writer.Write(double.NaN);
}
