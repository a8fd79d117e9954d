namespace FlagTrick.Kernels;

/// <summary>Integers that do not move, in arena memory or on the stack.</summary>
internal readonly unsafe struct Integers(int* data, int count)
{
    public readonly int* Data = data;
    public readonly int Count = count;

    public Span<int> Span => new(Data, Count);

    public ref int this[int index] => ref Data[index];

    public Integers Prefix(int length) => new(Data, length);
}
