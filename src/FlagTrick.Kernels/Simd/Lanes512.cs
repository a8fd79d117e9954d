using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FlagTrick.Kernels;

/// <summary>Eight doubles, on AVX-512.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct Lanes512(Vector512<double> value) : ILanes<Lanes512>
{
    private readonly Vector512<double> value = value;

    public static int Count => 8;

    public static int TileRows => 6;

    [MethodImpl(Hot.Inline)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left.value + right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left.value - right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left.value * right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512 operator /(Lanes512 left, Lanes512 right) => new(left.value / right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Create(double value) => new(Vector512.Create(value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Load(double* source) => new(Vector512.Load(source));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Load(float* source) => new(Avx512F.ConvertToVector512Double(Vector256.Load(source)));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 First(int count) =>
        new(Vector512.LessThan(Vector512<double>.Indices, Vector512.Create((double)count)));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Load(double* source, Lanes512 mask) =>
        new(Avx512F.MaskLoad(source, mask.value, Vector512<double>.Zero));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 MultiplyAdd(Lanes512 left, Lanes512 right, Lanes512 addend) =>
        new(Vector512.MultiplyAddEstimate(left.value, right.value, addend.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Sqrt(Lanes512 value) => new(Vector512.Sqrt(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Abs(Lanes512 value) => new(Vector512.Abs(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Max(Lanes512 left, Lanes512 right) => new(Vector512.MaxNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Min(Lanes512 left, Lanes512 right) => new(Vector512.MinNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 LessThan(Lanes512 left, Lanes512 right) => new(Vector512.LessThan(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes512 Select(Lanes512 mask, Lanes512 chosen, Lanes512 other) =>
        new(Vector512.ConditionalSelect(mask.value, chosen.value, other.value));

    [MethodImpl(Hot.Inline)]
    public static uint LessThanBits(Lanes512 left, Lanes512 right) =>
        (uint)Vector512.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Hot.Inline)]
    public static Lanes512 CountSignChange(Lanes512 tally, Lanes512 left, Lanes512 right) =>
        new((tally.value.AsUInt64() + ((left.value ^ right.value).AsUInt64() >>> 63)).AsDouble());

    [MethodImpl(Hot.Inline)]
    public static Lanes512 ShiftToExponent(Lanes512 value) => new((value.value.AsUInt64() << 52).AsDouble());

    [MethodImpl(Hot.Inline)]
    public static void StoreSums(
        Lanes512 first, Lanes512 second, Lanes512 third, Lanes512 fourth, double* destination, bool add)
    {
        var left = Avx512F.UnpackLow(first.value, second.value) + Avx512F.UnpackHigh(first.value, second.value);
        var right = Avx512F.UnpackLow(third.value, fourth.value) + Avx512F.UnpackHigh(third.value, fourth.value);
        var halves = Avx512F.Shuffle4x128(left, right, 0x88) + Avx512F.Shuffle4x128(left, right, 0xDD);
        halves = Avx512F.Shuffle4x128(halves, halves, 0xD8);
        var sums = halves.GetLower() + halves.GetUpper();
        (add ? sums + Vector256.Load(destination) : sums).Store(destination);
    }

    [MethodImpl(Hot.Inline)]
    public double Sum() => Vector512.Sum(value);

    [MethodImpl(Hot.Inline)]
    public void Store(double* destination) => value.Store(destination);

    [MethodImpl(Hot.Inline)]
    public void Store(double* destination, Lanes512 mask) => Avx512F.MaskStore(destination, mask.value, value);
}
