using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>One column of a register tile: a vector for each of up to six rows.</summary>
internal unsafe struct TileColumn<TLanes, TRows>
    where TLanes : unmanaged, ILanes<TLanes>
    where TRows : struct, IConstant
{
    public TLanes Row0;
    public TLanes Row1;
    public TLanes Row2;
    public TLanes Row3;
    public TLanes Row4;
    public TLanes Row5;

    [MethodImpl(Hot.Inline)]
    public void Load(double* source, nint stride)
    {
        Row0 = TLanes.Load(source);
        Row1 = TRows.Value > 1 ? TLanes.Load(source + stride) : default;
        Row2 = TRows.Value > 2 ? TLanes.Load(source + (2 * stride)) : default;
        Row3 = TRows.Value > 3 ? TLanes.Load(source + (3 * stride)) : default;
        Row4 = TRows.Value > 4 ? TLanes.Load(source + (4 * stride)) : default;
        Row5 = TRows.Value > 5 ? TLanes.Load(source + (5 * stride)) : default;
    }

    [MethodImpl(Hot.Inline)]
    public void Load(double* source, nint stride, TLanes mask)
    {
        Row0 = TLanes.Load(source, mask);
        Row1 = TRows.Value > 1 ? TLanes.Load(source + stride, mask) : default;
        Row2 = TRows.Value > 2 ? TLanes.Load(source + (2 * stride), mask) : default;
        Row3 = TRows.Value > 3 ? TLanes.Load(source + (3 * stride), mask) : default;
        Row4 = TRows.Value > 4 ? TLanes.Load(source + (4 * stride), mask) : default;
        Row5 = TRows.Value > 5 ? TLanes.Load(source + (5 * stride), mask) : default;
    }

    [MethodImpl(Hot.Inline)]
    public void Broadcast(double* source, nint stride)
    {
        Row0 = TLanes.Create(*source);
        Row1 = TRows.Value > 1 ? TLanes.Create(source[stride]) : default;
        Row2 = TRows.Value > 2 ? TLanes.Create(source[2 * stride]) : default;
        Row3 = TRows.Value > 3 ? TLanes.Create(source[3 * stride]) : default;
        Row4 = TRows.Value > 4 ? TLanes.Create(source[4 * stride]) : default;
        Row5 = TRows.Value > 5 ? TLanes.Create(source[5 * stride]) : default;
    }

    [MethodImpl(Hot.Inline)]
    public void AddProduct(in TileColumn<TLanes, TRows> left, TLanes right)
    {
        Row0 = TLanes.MultiplyAdd(left.Row0, right, Row0);
        if (TRows.Value > 1)
        {
            Row1 = TLanes.MultiplyAdd(left.Row1, right, Row1);
        }

        if (TRows.Value > 2)
        {
            Row2 = TLanes.MultiplyAdd(left.Row2, right, Row2);
        }

        if (TRows.Value > 3)
        {
            Row3 = TLanes.MultiplyAdd(left.Row3, right, Row3);
        }

        if (TRows.Value > 4)
        {
            Row4 = TLanes.MultiplyAdd(left.Row4, right, Row4);
        }

        if (TRows.Value > 5)
        {
            Row5 = TLanes.MultiplyAdd(left.Row5, right, Row5);
        }
    }

    /// <summary>Hands each row to a writer, which decides how it reaches memory.</summary>
    [MethodImpl(Hot.Inline)]
    public readonly void Store<TWriter>(double* destination, nint stride, TLanes factor, TLanes mask)
        where TWriter : struct, ITileWriter
    {
        TWriter.Write(destination, Row0, factor, mask);
        if (TRows.Value > 1)
        {
            TWriter.Write(destination + stride, Row1, factor, mask);
        }

        if (TRows.Value > 2)
        {
            TWriter.Write(destination + (2 * stride), Row2, factor, mask);
        }

        if (TRows.Value > 3)
        {
            TWriter.Write(destination + (3 * stride), Row3, factor, mask);
        }

        if (TRows.Value > 4)
        {
            TWriter.Write(destination + (4 * stride), Row4, factor, mask);
        }

        if (TRows.Value > 5)
        {
            TWriter.Write(destination + (5 * stride), Row5, factor, mask);
        }
    }
}

/// <summary>Adds a multiple of an accumulator to memory.</summary>
internal unsafe interface ITileWriter
{
    static abstract void Write<TLanes>(double* destination, TLanes value, TLanes factor, TLanes mask)
        where TLanes : unmanaged, ILanes<TLanes>;
}

internal readonly unsafe struct WholeVector : ITileWriter
{
    [MethodImpl(Hot.Inline)]
    public static void Write<TLanes>(double* destination, TLanes value, TLanes factor, TLanes mask)
        where TLanes : unmanaged, ILanes<TLanes> =>
        TLanes.MultiplyAdd(value, factor, TLanes.Load(destination)).Store(destination);
}

internal readonly unsafe struct MaskedVector : ITileWriter
{
    [MethodImpl(Hot.Inline)]
    public static void Write<TLanes>(double* destination, TLanes value, TLanes factor, TLanes mask)
        where TLanes : unmanaged, ILanes<TLanes> =>
        TLanes.MultiplyAdd(value, factor, TLanes.Load(destination, mask)).Store(destination, mask);
}
