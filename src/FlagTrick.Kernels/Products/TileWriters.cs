using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>Takes one row of a register tile's column to memory.</summary>
internal interface ITileWriter<in TLanes>
{
    void Write(int row, TLanes value);
}

/// <summary>Adds a multiple of each row to doubles.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct AddWhole<TLanes, T>(double* destination, nint stride, double factor)
    : ITileWriter<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged
{
    [MethodImpl(Hot.Inline)]
    public void Write(int row, TLanes value) => value.AddTo(destination + (row * stride), factor);
}

/// <summary>Adds a multiple of each row's first lanes to doubles.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct AddMasked<TLanes, T>(double* destination, nint stride, double factor, TLanes mask)
    : ITileWriter<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged
{
    [MethodImpl(Hot.Inline)]
    public void Write(int row, TLanes value) => value.AddTo(destination + (row * stride), factor, mask);
}

/// <summary>Adds each row's product with one vector.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct AddTimes<TLanes, T>(T* destination, nint stride, TLanes factors) : ITileWriter<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged
{
    [MethodImpl(Hot.Inline)]
    public void Write(int row, TLanes value) =>
        TLanes.MultiplyAdd(value, factors, TLanes.Load(destination + (row * stride)))
            .Store(destination + (row * stride));
}

/// <summary>Stores each row as it is.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct Overwrite<TLanes, T>(T* destination, nint stride) : ITileWriter<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged
{
    [MethodImpl(Hot.Inline)]
    public void Write(int row, TLanes value) => value.Store(destination + (row * stride));
}
