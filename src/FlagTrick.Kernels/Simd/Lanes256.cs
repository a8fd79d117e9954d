using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FlagTrick.Kernels;

/// <summary>A vector of 256 bits, on AVX2.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct Lanes256<T>(Vector256<T> value) : ILanes<Lanes256<T>, T>
    where T : unmanaged
{
    private readonly Vector256<T> value = value;

    public static int Count => Vector256<T>.Count;

    public static int TileRows => Avx512F.VL.IsSupported ? 6 : 3;

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> operator +(Lanes256<T> left, Lanes256<T> right) => new(left.value + right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> operator -(Lanes256<T> left, Lanes256<T> right) => new(left.value - right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> operator *(Lanes256<T> left, Lanes256<T> right) => new(left.value * right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> operator /(Lanes256<T> left, Lanes256<T> right) => new(left.value / right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Create(T value) => new(Vector256.Create(value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Load(T* source) => new(Vector256.Load(source));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> LoadSingles(float* source) =>
        typeof(T) == typeof(float)
            ? Of(Vector256.Load(source))
            : Of(Avx.ConvertToVector256Double(Vector128.Load(source)));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> First(int count) =>
        typeof(T) == typeof(float)
            ? Of(Vector256.LessThan(Vector256<int>.Indices, Vector256.Create(count)))
            : Of(Vector256.LessThan(Vector256<double>.Indices, Vector256.Create((double)count)));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Load(T* source, Lanes256<T> mask) =>
        typeof(T) == typeof(float)
            ? Of(Avx.MaskLoad((float*)source, mask.value.AsSingle()))
            : Of(Avx.MaskLoad((double*)source, mask.value.AsDouble()));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> left, Lanes256<T> right, Lanes256<T> addend) =>
        typeof(T) == typeof(float)
            ? Of(Vector256.MultiplyAddEstimate(left.value.AsSingle(), right.value.AsSingle(), addend.value.AsSingle()))
            : Of(Vector256.MultiplyAddEstimate(left.value.AsDouble(), right.value.AsDouble(), addend.value.AsDouble()));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Sqrt(Lanes256<T> value) => new(Vector256.Sqrt(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Abs(Lanes256<T> value) => new(Vector256.Abs(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Max(Lanes256<T> left, Lanes256<T> right) =>
        new(Vector256.MaxNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Min(Lanes256<T> left, Lanes256<T> right) =>
        new(Vector256.MinNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> LessThan(Lanes256<T> left, Lanes256<T> right) =>
        new(Vector256.LessThan(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> Select(Lanes256<T> mask, Lanes256<T> chosen, Lanes256<T> other) =>
        new(Vector256.ConditionalSelect(mask.value, chosen.value, other.value));

    [MethodImpl(Hot.Inline)]
    public static uint LessThanBits(Lanes256<T> left, Lanes256<T> right) =>
        Vector256.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> CountSignChange(Lanes256<T> tally, Lanes256<T> left, Lanes256<T> right) =>
        new((tally.value.AsUInt64() + ((left.value ^ right.value).AsUInt64() >>> 63)).As<ulong, T>());

    [MethodImpl(Hot.Inline)]
    public static Lanes256<T> ShiftToExponent(Lanes256<T> value) => new((value.value.AsUInt64() << 52).As<ulong, T>());

    [MethodImpl(Hot.Inline)]
    public static void StoreSums(
        Lanes256<T> first, Lanes256<T> second, Lanes256<T> third, Lanes256<T> fourth, double* destination, bool add)
    {
        Vector256<double> sums;
        if (typeof(T) == typeof(float))
        {
            Vector256<float> halves = Fold(
                Fold(first.value.AsSingle(), third.value.AsSingle()),
                Fold(second.value.AsSingle(), fourth.value.AsSingle()));
            sums = Avx.ConvertToVector256Double(halves.GetLower() + halves.GetUpper());
        }
        else
        {
            Vector256<double> left = Fold(first.value.AsDouble(), second.value.AsDouble());
            Vector256<double> right = Fold(third.value.AsDouble(), fourth.value.AsDouble());
            sums = Avx.Permute2x128(left, right, 0x21) + Avx.Blend(left, right, 0xC);
        }

        (add ? sums + Vector256.Load(destination) : sums).Store(destination);
    }

    [MethodImpl(Hot.Inline)]
    public T Sum() => Vector256.Sum(value);

    [MethodImpl(Hot.Inline)]
    public void Store(T* destination) => value.Store(destination);

    [MethodImpl(Hot.Inline)]
    public void Store(T* destination, Lanes256<T> mask)
    {
        if (typeof(T) == typeof(float))
        {
            Avx.MaskStore((float*)destination, mask.value.AsSingle(), value.AsSingle());
        }
        else
        {
            Avx.MaskStore((double*)destination, mask.value.AsDouble(), value.AsDouble());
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
            Avx.ConvertToVector128Single(value.AsDouble()).Store(destination);
        }
    }

    [MethodImpl(Hot.Inline)]
    public void AddTo(double* destination, double factor)
    {
        Vector256<double> scale = Vector256.Create(factor);
        Vector256<double> low =
            typeof(T) == typeof(float) ? Vector256.WidenLower(value.AsSingle()) : value.AsDouble();
        Vector256.MultiplyAddEstimate(low, scale, Vector256.Load(destination)).Store(destination);
        if (typeof(T) == typeof(float))
        {
            destination += Count / 2;
            Vector256<double> high = Vector256.WidenUpper(value.AsSingle());
            Vector256.MultiplyAddEstimate(high, scale, Vector256.Load(destination)).Store(destination);
        }
    }

    [MethodImpl(Hot.Inline)]
    public void AddTo(double* destination, double factor, Lanes256<T> mask)
    {
        if (typeof(T) == typeof(double))
        {
            AddSome(destination, value.AsDouble(), factor, mask.value.AsInt64());
            return;
        }

        (Vector256<long> lower, Vector256<long> upper) = Vector256.Widen(mask.value.AsInt32());
        AddSome(destination, Vector256.WidenLower(value.AsSingle()), factor, lower);
        if (upper.ToScalar() != 0)
        {
            AddSome(destination + (Count / 2), Vector256.WidenUpper(value.AsSingle()), factor, upper);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void AddSome(double* destination, Vector256<double> values, double factor, Vector256<long> lanes)
    {
        var mask = new Lanes256<double>(lanes.AsDouble());
        var old = Lanes256<double>.Load(destination, mask);
        Lanes256<double>.MultiplyAdd(new(values), new(Vector256.Create(factor)), old).Store(destination, mask);
    }

    [MethodImpl(Hot.Inline)]
    private static Lanes256<T> Of<TFrom>(Vector256<TFrom> bits) => new(bits.As<TFrom, T>());

    [MethodImpl(Hot.Inline)]
    private static Vector256<float> Fold(Vector256<float> left, Vector256<float> right) =>
        Avx.UnpackLow(left, right) + Avx.UnpackHigh(left, right);

    [MethodImpl(Hot.Inline)]
    private static Vector256<double> Fold(Vector256<double> left, Vector256<double> right) =>
        Avx.UnpackLow(left, right) + Avx.UnpackHigh(left, right);
}
