using System.Runtime.CompilerServices;
using System.Text;

namespace FlagTrick.CApi;

/// <summary>Describes a model's input columns, and encodes records.</summary>
internal static unsafe class RecordExports
{
    /// <summary>Made on request, so that a load pays nothing for them.</summary>
    private static readonly ConditionalWeakTable<RecordEncoder, Listed> Lists = [];

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_columns")]
    public static Status Columns(nint model, NativeColumn** columns, long* length)
    {
        using var scope = ExportScope.Begin();
        try
        {
            RecordEncoder encoder = ModelHandle.Get(model).Encoder;
            Arguments.Target((nint*)columns, "columns") = (nint)Lists.GetValue(encoder, key => new(key)).Columns;
            Arguments.Target(length, "length") = encoder.Columns.Count;
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "flagtrick_model_encode")]
    public static Status Encode(nint model, nint* cells, long count, double* row, long length)
    {
        using var scope = ExportScope.Begin();
        try
        {
            RecordEncoder encoder = ModelHandle.Get(model).Encoder;
            Span<nint> texts = Arguments.Span(cells, count, "cells");
            Span<double> features = Arguments.Span(row, length, "row");
            Require.Length(texts.Length, encoder.Columns.Count, "cells", "one for each column");
            Require.Length(features.Length, encoder.Features, "row", "one for each feature");
            Span<char> room = stackalloc char[256];
            for (int column = 0; column < texts.Length; features = features[encoder.Columns[column++].Length..])
            {
                ReadOnlySpan<byte> text = MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)texts[column]);
                using var scratch = new Scratch<char>(room, text.Length);
                Span<char> cell = scratch.Take(text.Length);
                encoder.EncodeCell(column, cell[..Encoding.UTF8.GetChars(text, cell)], features);
            }

            return Status.Ok;
        }
        catch (Exception error)
        {
            return Errors.Report(error);
        }
    }

    private sealed class Listed
    {
        private readonly Pinned pinned = new();

        public Listed(RecordEncoder encoder) =>
            Columns =
                pinned.Copy<NativeColumn>([.. encoder.Columns.Select(column => new NativeColumn(column, pinned))]);

        public NativeColumn* Columns { get; }
    }
}
