using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>One column of a register tile: a vector for each of up to six rows.</summary>
internal unsafe struct TileColumn<TLanes, T, TRows>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged
    where TRows : struct, IConstant
{
    public TLanes Row0;
    public TLanes Row1;
    public TLanes Row2;
    public TLanes Row3;
    public TLanes Row4;
    public TLanes Row5;

    [MethodImpl(Hot.Inline)]
    public void Load(T* source, nint stride)
    {
        Row0 = TLanes.Load(source);
        Row1 = TRows.Value > 1 ? TLanes.Load(source + stride) : default;
        Row2 = TRows.Value > 2 ? TLanes.Load(source + (2 * stride)) : default;
        Row3 = TRows.Value > 3 ? TLanes.Load(source + (3 * stride)) : default;
        Row4 = TRows.Value > 4 ? TLanes.Load(source + (4 * stride)) : default;
        Row5 = TRows.Value > 5 ? TLanes.Load(source + (5 * stride)) : default;
    }

    [MethodImpl(Hot.Inline)]
    public void Load(T* source, nint stride, TLanes mask)
    {
        Row0 = TLanes.Load(source, mask);
        Row1 = TRows.Value > 1 ? TLanes.Load(source + stride, mask) : default;
        Row2 = TRows.Value > 2 ? TLanes.Load(source + (2 * stride), mask) : default;
        Row3 = TRows.Value > 3 ? TLanes.Load(source + (3 * stride), mask) : default;
        Row4 = TRows.Value > 4 ? TLanes.Load(source + (4 * stride), mask) : default;
        Row5 = TRows.Value > 5 ? TLanes.Load(source + (5 * stride), mask) : default;
    }

    [MethodImpl(Hot.Inline)]
    public void Broadcast(T* source, nint stride)
    {
        Row0 = TLanes.Create(*source);
        Row1 = TRows.Value > 1 ? TLanes.Create(source[stride]) : default;
        Row2 = TRows.Value > 2 ? TLanes.Create(source[2 * stride]) : default;
        Row3 = TRows.Value > 3 ? TLanes.Create(source[3 * stride]) : default;
        Row4 = TRows.Value > 4 ? TLanes.Create(source[4 * stride]) : default;
        Row5 = TRows.Value > 5 ? TLanes.Create(source[5 * stride]) : default;
    }

    [MethodImpl(Hot.Inline)]
    public void AddProduct(in TileColumn<TLanes, T, TRows> left, TLanes right)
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

    /// <summary>Adds to each row a vector from memory, where the rows lie a fixed stride apart.</summary>
    [MethodImpl(Hot.Inline)]
    public void Add(T* source, nint stride)
    {
        Row0 += TLanes.Load(source);
        Row1 = TRows.Value > 1 ? Row1 + TLanes.Load(source + stride) : default;
        Row2 = TRows.Value > 2 ? Row2 + TLanes.Load(source + (2 * stride)) : default;
        Row3 = TRows.Value > 3 ? Row3 + TLanes.Load(source + (3 * stride)) : default;
        Row4 = TRows.Value > 4 ? Row4 + TLanes.Load(source + (4 * stride)) : default;
        Row5 = TRows.Value > 5 ? Row5 + TLanes.Load(source + (5 * stride)) : default;
    }

    /// <summary>Hands each row to a writer, which decides how it reaches memory.</summary>
    [MethodImpl(Hot.Inline)]
    public readonly void Write<TWriter>(TWriter writer)
        where TWriter : struct, ITileWriter<TLanes>
    {
        writer.Write(0, Row0);
        if (TRows.Value > 1)
        {
            writer.Write(1, Row1);
        }

        if (TRows.Value > 2)
        {
            writer.Write(2, Row2);
        }

        if (TRows.Value > 3)
        {
            writer.Write(3, Row3);
        }

        if (TRows.Value > 4)
        {
            writer.Write(4, Row4);
        }

        if (TRows.Value > 5)
        {
            writer.Write(5, Row5);
        }
    }
}
