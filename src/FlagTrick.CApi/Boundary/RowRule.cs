using System.Globalization;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Unicode;

namespace FlagTrick.CApi;

/// <summary>Which cells of a row may be NaN.</summary>
internal enum Gaps
{
    None,
    Some,
    Any,
}

/// <summary>
/// Refuses a bad row before a model sees it. The model would throw, and the garbage of its exception would in time
/// pause the threads that serve good rows. The messages are the model's own.
/// </summary>
/// <param name="Features">The row's length. The default rule, with 0, leaves every check to the model.</param>
/// <param name="Gaps">Which of its cells may be missing.</param>
internal readonly record struct RowRule(int Features, Gaps Gaps)
{
    /// <summary>The place of a row that came alone, and not in a matrix.</summary>
    public const int Alone = -1;

    public static RowRule Of(FlagModel model) => new(
        model.Features,
        !model.AcceptsMissing ? Gaps.None
        : model.Method == Method.Monitor || model.Contents.Steps?.FillsHoles == true ? Gaps.Any
        : Gaps.Some);

    /// <summary>Whether the matrix has rows of the wrong length. If so, the thread's message says that.</summary>
    public bool RefusesLength(in NativeMatrix rows) => rows.Rows > 0 && RefusesLength(rows.Columns, place: 0);

    /// <summary>Whether the row is bad. If so, the thread's message says why.</summary>
    [MethodImpl(Hot.Inline)]
    public bool Refuses<T>(ReadOnlySpan<T> row, int place)
        where T : unmanaged, INumberBase<T> =>
        Features > 0 && (RefusesLength(row.Length, place) || (!IsFinite(row) && RefusesCells(row, place)));

    // A finite value times 0 is 0, and any other gives NaN.
    [MethodImpl(Hot.Inline)]
    private static bool IsFinite<T>(ReadOnlySpan<T> row)
        where T : unmanaged, INumberBase<T>
    {
        if (row.Length < Vector<T>.Count)
        {
            return TensorPrimitives.IsFiniteAll(row);
        }

        ref T cells = ref MemoryMarshal.GetReference(row);
        nuint last = (nuint)(row.Length - Vector<T>.Count);
        Vector<T> marks = Vector.LoadUnsafe(ref cells, last) * Vector<T>.Zero;
        for (nuint first = 0; first < last; first += (nuint)Vector<T>.Count)
        {
            marks |= Vector.LoadUnsafe(ref cells, first) * Vector<T>.Zero;
        }

        return marks == Vector<T>.Zero;
    }

    private static Span<byte> BeginMessage(int place)
    {
        Span<byte> room = Errors.BeginMessage("row"u8);
        int written = 0;
        _ = place != Alone && Utf8.TryWrite(room, CultureInfo.InvariantCulture, $"In row {place}: ", out written);
        return room[written..];
    }

    [MethodImpl(Hot.Inline)]
    private bool RefusesLength(long length, int place) => length != Features && Features > 0 && Report(length, place);

    private bool Report(long length, int place) => Utf8.TryWrite(
        BeginMessage(place),
        CultureInfo.InvariantCulture,
        $"row has {length} values, but must have {Features}: one for each of the model's features.\0",
        out _);

    private bool RefusesCells<T>(ReadOnlySpan<T> row, int place)
        where T : unmanaged, INumberBase<T>
    {
        for (int index = 0; index < row.Length; index++)
        {
            double value = double.CreateTruncating(row[index]);
            if (Gaps == Gaps.None ? !double.IsFinite(value) : double.IsInfinity(value))
            {
                string unless = Gaps == Gaps.None ? "" : ", or NaN if missing";
                return Utf8.TryWrite(
                    BeginMessage(place),
                    CultureInfo.InvariantCulture,
                    $"row holds {value} at index {index}; every value must be finite{unless}.\0",
                    out _);
            }
        }

        return Gaps == Gaps.Some && TensorPrimitives.IsNaNAll(row)
            && "row has no observed cell.\0"u8.TryCopyTo(BeginMessage(place));
    }
}
