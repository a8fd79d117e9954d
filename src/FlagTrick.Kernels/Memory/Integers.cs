namespace FlagTrick.Kernels;

/// <summary>Integers that do not move: arena memory, or values pinned for one pass.</summary>
internal readonly unsafe struct Integers(int* data, int count)
{
    public readonly int* Data = data;
    public readonly int Count = count;

    public Span<int> Span => new(Data, Count);

    public ref int this[int index] => ref Data[index];

    public Integers Slice(int start, int count) => Count == 0 ? default : new(Data + start, count);
}
