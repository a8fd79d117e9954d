using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace FlagTrick.Kernels;

/// <summary>Four doubles, on AVX2.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct Lanes256(Vector256<double> value) : ILanes<Lanes256>
{
    private readonly Vector256<double> value = value;

    public static int Count => 4;

    public static int TileRows => Avx512F.VL.IsSupported ? 6 : 3;

    [MethodImpl(Hot.Inline)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) => new(left.value + right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) => new(left.value - right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) => new(left.value * right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256 operator /(Lanes256 left, Lanes256 right) => new(left.value / right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Create(double value) => new(Vector256.Create(value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Load(double* source) => new(Vector256.Load(source));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Load(float* source) => new(Avx.ConvertToVector256Double(Vector128.Load(source)));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 First(int count) =>
        new(Vector256.LessThan(Vector256<double>.Indices, Vector256.Create((double)count)));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Load(double* source, Lanes256 mask) => new(Avx.MaskLoad(source, mask.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 MultiplyAdd(Lanes256 left, Lanes256 right, Lanes256 addend) =>
        new(Vector256.MultiplyAddEstimate(left.value, right.value, addend.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Sqrt(Lanes256 value) => new(Vector256.Sqrt(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Abs(Lanes256 value) => new(Vector256.Abs(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Max(Lanes256 left, Lanes256 right) => new(Vector256.MaxNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Min(Lanes256 left, Lanes256 right) => new(Vector256.MinNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 LessThan(Lanes256 left, Lanes256 right) => new(Vector256.LessThan(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes256 Select(Lanes256 mask, Lanes256 chosen, Lanes256 other) =>
        new(Vector256.ConditionalSelect(mask.value, chosen.value, other.value));

    [MethodImpl(Hot.Inline)]
    public static uint LessThanBits(Lanes256 left, Lanes256 right) =>
        Vector256.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Hot.Inline)]
    public static Lanes256 CountSignChange(Lanes256 tally, Lanes256 left, Lanes256 right) =>
        new((tally.value.AsUInt64() + ((left.value ^ right.value).AsUInt64() >>> 63)).AsDouble());

    [MethodImpl(Hot.Inline)]
    public static Lanes256 ShiftToExponent(Lanes256 value) => new((value.value.AsUInt64() << 52).AsDouble());

    [MethodImpl(Hot.Inline)]
    public static void StoreSums(
        Lanes256 first, Lanes256 second, Lanes256 third, Lanes256 fourth, double* destination, bool add)
    {
        var left = Avx.UnpackLow(first.value, second.value) + Avx.UnpackHigh(first.value, second.value);
        var right = Avx.UnpackLow(third.value, fourth.value) + Avx.UnpackHigh(third.value, fourth.value);
        var sums = Avx.Permute2x128(left, right, 0x21) + Avx.Blend(left, right, 0xC);
        (add ? sums + Vector256.Load(destination) : sums).Store(destination);
    }

    [MethodImpl(Hot.Inline)]
    public double Sum() => Vector256.Sum(value);

    [MethodImpl(Hot.Inline)]
    public void Store(double* destination) => value.Store(destination);

    [MethodImpl(Hot.Inline)]
    public void Store(double* destination, Lanes256 mask) => Avx.MaskStore(destination, mask.value, value);
}
