using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FlagTrick.Kernels;

/// <summary>A vector of 512 bits, on AVX-512.</summary>
/// <remarks>
/// The type is tested in place, not in a property, so that the compiler never reads the other branch.
/// </remarks>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>, T>
    where T : unmanaged
{
    private readonly Vector512<T> value = value;

    public static int Count => Vector512<T>.Count;

    public static int TileRows => 6;

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> operator +(Lanes512<T> left, Lanes512<T> right) => new(left.value + right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> operator -(Lanes512<T> left, Lanes512<T> right) => new(left.value - right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> operator *(Lanes512<T> left, Lanes512<T> right) => new(left.value * right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> operator /(Lanes512<T> left, Lanes512<T> right) => new(left.value / right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Create(T value) => new(Vector512.Create(value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Load(T* source) => new(Vector512.Load(source));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> LoadSingles(float* source) =>
        typeof(T) == typeof(float)
            ? Of(Vector512.Load(source))
            : Of(Avx512F.ConvertToVector512Double(Vector256.Load(source)));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> First(int count) =>
        typeof(T) == typeof(float)
            ? Of(Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(count)))
            : Of(Vector512.LessThan(Vector512<double>.Indices, Vector512.Create((double)count)));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Load(T* source, Lanes512<T> mask) =>
        typeof(T) == typeof(float)
            ? Of(Avx512F.MaskLoad((float*)source, mask.value.AsSingle(), default))
            : Of(Avx512F.MaskLoad((double*)source, mask.value.AsDouble(), default));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> left, Lanes512<T> right, Lanes512<T> addend) =>
        typeof(T) == typeof(float)
            ? Of(Vector512.MultiplyAddEstimate(left.value.AsSingle(), right.value.AsSingle(), addend.value.AsSingle()))
            : Of(Vector512.MultiplyAddEstimate(left.value.AsDouble(), right.value.AsDouble(), addend.value.AsDouble()));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Sqrt(Lanes512<T> value) => new(Vector512.Sqrt(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Abs(Lanes512<T> value) => new(Vector512.Abs(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Max(Lanes512<T> left, Lanes512<T> right) =>
        new(Vector512.MaxNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Min(Lanes512<T> left, Lanes512<T> right) =>
        new(Vector512.MinNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> LessThan(Lanes512<T> left, Lanes512<T> right) =>
        new(Vector512.LessThan(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> Select(Lanes512<T> mask, Lanes512<T> chosen, Lanes512<T> other) =>
        new(Vector512.ConditionalSelect(mask.value, chosen.value, other.value));

    [MethodImpl(Hot.Inline)]
    public static uint LessThanBits(Lanes512<T> left, Lanes512<T> right) =>
        (uint)Vector512.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> CountSignChange(Lanes512<T> tally, Lanes512<T> left, Lanes512<T> right) =>
        new((tally.value.AsUInt64() + ((left.value ^ right.value).AsUInt64() >>> 63)).As<ulong, T>());

    [MethodImpl(Hot.Inline)]
    public static Lanes512<T> ShiftToExponent(Lanes512<T> value) => new((value.value.AsUInt64() << 52).As<ulong, T>());

    [MethodImpl(Hot.Inline)]
    public static void StoreSums(
        Lanes512<T> first, Lanes512<T> second, Lanes512<T> third, Lanes512<T> fourth, double* destination, bool add)
    {
        Vector256<double> sums;
        if (typeof(T) == typeof(float))
        {
            Vector512<float> quarters = Fold(
                Fold(first.value.AsSingle(), third.value.AsSingle()),
                Fold(second.value.AsSingle(), fourth.value.AsSingle()));
            Vector256<float> halves = quarters.GetLower() + quarters.GetUpper();
            sums = Avx.ConvertToVector256Double(halves.GetLower() + halves.GetUpper());
        }
        else
        {
            Vector512<double> left = Fold(first.value.AsDouble(), second.value.AsDouble());
            Vector512<double> right = Fold(third.value.AsDouble(), fourth.value.AsDouble());
            var halves = Avx512F.Shuffle4x128(left, right, 0x88) + Avx512F.Shuffle4x128(left, right, 0xDD);
            halves = Avx512F.Shuffle4x128(halves, halves, 0xD8);
            sums = halves.GetLower() + halves.GetUpper();
        }

        (add ? sums + Vector256.Load(destination) : sums).Store(destination);
    }

    [MethodImpl(Hot.Inline)]
    public T Sum() => Vector512.Sum(value);

    [MethodImpl(Hot.Inline)]
    public void Store(T* destination) => value.Store(destination);

    [MethodImpl(Hot.Inline)]
    public void Store(T* destination, Lanes512<T> mask)
    {
        if (typeof(T) == typeof(float))
        {
            Avx512F.MaskStore((float*)destination, mask.value.AsSingle(), value.AsSingle());
        }
        else
        {
            Avx512F.MaskStore((double*)destination, mask.value.AsDouble(), value.AsDouble());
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
            Avx512F.ConvertToVector256Single(value.AsDouble()).Store(destination);
        }
    }

    [MethodImpl(Hot.Inline)]
    public void AddTo(double* destination, double factor)
    {
        Vector512<double> scale = Vector512.Create(factor);
        Vector512<double> low =
            typeof(T) == typeof(float) ? Vector512.WidenLower(value.AsSingle()) : value.AsDouble();
        Vector512.MultiplyAddEstimate(low, scale, Vector512.Load(destination)).Store(destination);
        if (typeof(T) == typeof(float))
        {
            destination += Count / 2;
            Vector512<double> high = Vector512.WidenUpper(value.AsSingle());
            Vector512.MultiplyAddEstimate(high, scale, Vector512.Load(destination)).Store(destination);
        }
    }

    [MethodImpl(Hot.Inline)]
    public void AddTo(double* destination, double factor, Lanes512<T> mask)
    {
        if (typeof(T) == typeof(double))
        {
            AddSome(destination, value.AsDouble(), factor, mask.value.AsInt64());
            return;
        }

        (Vector512<long> lower, Vector512<long> upper) = Vector512.Widen(mask.value.AsInt32());
        AddSome(destination, Vector512.WidenLower(value.AsSingle()), factor, lower);
        if (upper.ToScalar() != 0)
        {
            AddSome(destination + (Count / 2), Vector512.WidenUpper(value.AsSingle()), factor, upper);
        }
    }

    [MethodImpl(Hot.Inline)]
    private static void AddSome(double* destination, Vector512<double> values, double factor, Vector512<long> lanes)
    {
        var mask = new Lanes512<double>(lanes.AsDouble());
        var old = Lanes512<double>.Load(destination, mask);
        Lanes512<double>.MultiplyAdd(new(values), new(Vector512.Create(factor)), old).Store(destination, mask);
    }

    [MethodImpl(Hot.Inline)]
    private static Lanes512<T> Of<TFrom>(Vector512<TFrom> bits) => new(bits.As<TFrom, T>());

    [MethodImpl(Hot.Inline)]
    private static Vector512<float> Fold(Vector512<float> left, Vector512<float> right) =>
        Avx512F.UnpackLow(left, right) + Avx512F.UnpackHigh(left, right);

    [MethodImpl(Hot.Inline)]
    private static Vector512<double> Fold(Vector512<double> left, Vector512<double> right) =>
        Avx512F.UnpackLow(left, right) + Avx512F.UnpackHigh(left, right);
}
