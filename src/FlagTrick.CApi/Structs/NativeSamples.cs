namespace FlagTrick.CApi;

/// <summary>flagtrick_samples.</summary>
[StructLayout(LayoutKind.Sequential)]
internal unsafe struct NativeSamples
{
    public nuint Size;
    public NativeMatrix Rows;
    public NativeArray<double> Weights;
    public NativeArray<int> Labels;
    public NativeArray<double> Center;
    public NativeArray<double> Scale;
    public delegate* unmanaged<void*, int> Rewind;
    public delegate* unmanaged<void*, NativeSamples*, int*, int> Read;
    public void* SourceUser;
    public NativeAllReduce AllReduce;
    public NativeSparse* Sparse;

    public readonly bool IsSource => Rewind is not null || Read is not null;

    public readonly Samples AddArrays(Samples samples) => samples with
    {
        Weights = Weights.Span("weights"),
        Labels = Labels.Span("labels"),
        Center = Center.Span("center"),
        Scale = Scale.Span("scale"),
    };
}

/// <summary>Two adjacent members of a C struct: a pointer and its length.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeArray<T>
    where T : unmanaged
{
    private readonly T* values;
    private readonly long length;

    public Span<T> Span(string name) => Arguments.Span(values, length, name);
}

/// <summary>The members all_reduce and all_reduce_user.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct NativeAllReduce
{
    private readonly delegate* unmanaged<void*, double*, long, int> callback;
    private readonly void* user;

    public bool Exists => callback is not null;

    public void Sum(Span<double> values)
    {
        fixed (double* first = values)
        {
            StatusException.CheckCallback(callback(user, first, values.Length), "all_reduce");
        }
    }
}
