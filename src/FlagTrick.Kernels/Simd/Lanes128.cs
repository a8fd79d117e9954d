using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace FlagTrick.Kernels;

/// <summary>A vector of 128 bits, on any processor.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct Lanes128<T>(Vector128<T> value) : ILanes<Lanes128<T>, T>
    where T : unmanaged
{
    private readonly Vector128<T> value = value;

    public static int Count => Vector128<T>.Count;

    public static int TileRows => AdvSimd.Arm64.IsSupported ? 6 : 3;

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> operator +(Lanes128<T> left, Lanes128<T> right) => new(left.value + right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> operator -(Lanes128<T> left, Lanes128<T> right) => new(left.value - right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> operator *(Lanes128<T> left, Lanes128<T> right) => new(left.value * right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> operator /(Lanes128<T> left, Lanes128<T> right) => new(left.value / right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Create(T value) => new(Vector128.Create(value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Load(T* source) => new(Vector128.Load(source));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> LoadSingles(float* source) =>
        typeof(T) == typeof(float) ? Of(Vector128.Load(source)) : Of(Vector128.Create(source[0], (double)source[1]));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> First(int count) =>
        typeof(T) == typeof(float)
            ? Of(Vector128.LessThan(Vector128<int>.Indices, Vector128.Create(count)))
            : Of(Vector128.LessThan(Vector128<double>.Indices, Vector128.Create((double)count)));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Load(T* source, Lanes128<T> mask) =>
        typeof(T) == typeof(float)
            ? Of(Vector128.Create(
                *(float*)source,
                mask.Has(1) ? ((float*)source)[1] : 0,
                mask.Has(2) ? ((float*)source)[2] : 0,
                mask.Has(3) ? ((float*)source)[3] : 0))
            : Of(Vector128.Create(*(double*)source, mask.Has(1) ? ((double*)source)[1] : 0));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> left, Lanes128<T> right, Lanes128<T> addend) =>
        typeof(T) == typeof(float)
            ? Of(Vector128.MultiplyAddEstimate(left.value.AsSingle(), right.value.AsSingle(), addend.value.AsSingle()))
            : Of(Vector128.MultiplyAddEstimate(left.value.AsDouble(), right.value.AsDouble(), addend.value.AsDouble()));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Sqrt(Lanes128<T> value) => new(Vector128.Sqrt(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Abs(Lanes128<T> value) => new(Vector128.Abs(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Max(Lanes128<T> left, Lanes128<T> right) =>
        new(Vector128.MaxNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Min(Lanes128<T> left, Lanes128<T> right) =>
        new(Vector128.MinNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> LessThan(Lanes128<T> left, Lanes128<T> right) =>
        new(Vector128.LessThan(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> Select(Lanes128<T> mask, Lanes128<T> chosen, Lanes128<T> other) =>
        new(Vector128.ConditionalSelect(mask.value, chosen.value, other.value));

    [MethodImpl(Hot.Inline)]
    public static uint LessThanBits(Lanes128<T> left, Lanes128<T> right) =>
        Vector128.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> CountSignChange(Lanes128<T> tally, Lanes128<T> left, Lanes128<T> right) =>
        new((tally.value.AsUInt64() + ((left.value ^ right.value).AsUInt64() >>> 63)).As<ulong, T>());

    [MethodImpl(Hot.Inline)]
    public static Lanes128<T> ShiftToExponent(Lanes128<T> value) => new((value.value.AsUInt64() << 52).As<ulong, T>());

    [MethodImpl(Hot.Inline)]
    public static void StoreSums(
        Lanes128<T> first, Lanes128<T> second, Lanes128<T> third, Lanes128<T> fourth, double* destination, bool add)
    {
        var left = Vector128.Create(first.WideSum(), second.WideSum());
        var right = Vector128.Create(third.WideSum(), fourth.WideSum());
        (add ? left + Vector128.Load(destination) : left).Store(destination);
        (add ? right + Vector128.Load(destination + 2) : right).Store(destination + 2);
    }

    [MethodImpl(Hot.Inline)]
    public T Sum() => Vector128.Sum(value);

    [MethodImpl(Hot.Inline)]
    public void Store(T* destination) => value.Store(destination);

    [MethodImpl(Hot.Inline)]
    public void Store(T* destination, Lanes128<T> mask)
    {
        destination[0] = value.ToScalar();
        if (mask.Has(1))
        {
            destination[1] = value.GetElement(1);
        }

        if (typeof(T) == typeof(float) && mask.Has(2))
        {
            destination[2] = value.GetElement(2);
        }

        if (typeof(T) == typeof(float) && mask.Has(3))
        {
            destination[3] = value.GetElement(3);
        }
    }

    [MethodImpl(Hot.Inline)]
    public void StoreSingles(float* destination)
    {
        if (typeof(T) == typeof(float))
        {
            value.AsSingle().Store(destination);
        }
        else
        {
            Vector128.Narrow(value.AsDouble(), default).GetLower().Store(destination);
        }
    }

    [MethodImpl(Hot.Inline)]
    public void AddTo(double* destination, double factor)
    {
        Vector128<double> scale = Vector128.Create(factor);
        Vector128<double> low =
            typeof(T) == typeof(float) ? Vector128.WidenLower(value.AsSingle()) : value.AsDouble();
        Vector128.MultiplyAddEstimate(low, scale, Vector128.Load(destination)).Store(destination);
        if (typeof(T) == typeof(float))
        {
            destination += Count / 2;
            Vector128<double> high = Vector128.WidenUpper(value.AsSingle());
            Vector128.MultiplyAddEstimate(high, scale, Vector128.Load(destination)).Store(destination);
        }
    }

    [MethodImpl(Hot.Inline)]
    public void AddTo(double* destination, double factor, Lanes128<T> mask)
    {
        if (typeof(T) == typeof(double))
        {
            AddSome(destination, value.AsDouble(), factor, mask.value.AsInt64());
            return;
        }

        (Vector128<long> lower, Vector128<long> upper) = Vector128.Widen(mask.value.AsInt32());
        AddSome(destination, Vector128.WidenLower(value.AsSingle()), factor, lower);
        if (upper.ToScalar() != 0)
        {
            AddSome(destination + (Count / 2), Vector128.WidenUpper(value.AsSingle()), factor, upper);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void AddSome(double* destination, Vector128<double> values, double factor, Vector128<long> lanes)
    {
        var mask = new Lanes128<double>(lanes.AsDouble());
        var old = Lanes128<double>.Load(destination, mask);
        Lanes128<double>.MultiplyAdd(new(values), new(Vector128.Create(factor)), old).Store(destination, mask);
    }

    [MethodImpl(Hot.Inline)]
    private static Lanes128<T> Of<TFrom>(Vector128<TFrom> bits) => new(bits.As<TFrom, T>());

    [MethodImpl(Hot.Inline)]
    private bool Has(int lane) =>
        typeof(T) == typeof(float) ? value.AsInt32().GetElement(lane) != 0 : value.AsInt64().GetElement(lane) != 0;

    [MethodImpl(Hot.Inline)]
    private double WideSum() =>
        typeof(T) == typeof(float) ? Vector128.Sum(value.AsSingle()) : Vector128.Sum(value.AsDouble());
}
