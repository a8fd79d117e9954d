using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace FlagTrick.Kernels;

/// <summary>Two doubles, on any processor.</summary>
[method: MethodImpl(Hot.Inline)]
internal readonly unsafe struct Lanes128(Vector128<double> value) : ILanes<Lanes128>
{
    private readonly Vector128<double> value = value;

    public static int Count => 2;

    public static int TileRows => AdvSimd.Arm64.IsSupported ? 6 : 3;

    [MethodImpl(Hot.Inline)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) => new(left.value + right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) => new(left.value - right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) => new(left.value * right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128 operator /(Lanes128 left, Lanes128 right) => new(left.value / right.value);

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Create(double value) => new(Vector128.Create(value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Load(double* source) => new(Vector128.Load(source));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Load(float* source) => new(Vector128.Create(source[0], (double)source[1]));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 First(int count) =>
        new(Vector128.LessThan(Vector128<double>.Indices, Vector128.Create((double)count)));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Load(double* source, Lanes128 mask) =>
        new(Vector128.Create(source[0], mask.value.AsInt64().GetElement(1) != 0 ? source[1] : 0));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 MultiplyAdd(Lanes128 left, Lanes128 right, Lanes128 addend) =>
        new(Vector128.MultiplyAddEstimate(left.value, right.value, addend.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Sqrt(Lanes128 value) => new(Vector128.Sqrt(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Abs(Lanes128 value) => new(Vector128.Abs(value.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Max(Lanes128 left, Lanes128 right) => new(Vector128.MaxNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Min(Lanes128 left, Lanes128 right) => new(Vector128.MinNative(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 LessThan(Lanes128 left, Lanes128 right) => new(Vector128.LessThan(left.value, right.value));

    [MethodImpl(Hot.Inline)]
    public static Lanes128 Select(Lanes128 mask, Lanes128 chosen, Lanes128 other) =>
        new(Vector128.ConditionalSelect(mask.value, chosen.value, other.value));

    [MethodImpl(Hot.Inline)]
    public static uint LessThanBits(Lanes128 left, Lanes128 right) =>
        Vector128.LessThan(left.value, right.value).ExtractMostSignificantBits();

    [MethodImpl(Hot.Inline)]
    public static Lanes128 CountSignChange(Lanes128 tally, Lanes128 left, Lanes128 right) =>
        new((tally.value.AsUInt64() + ((left.value ^ right.value).AsUInt64() >>> 63)).AsDouble());

    [MethodImpl(Hot.Inline)]
    public static Lanes128 ShiftToExponent(Lanes128 value) => new((value.value.AsUInt64() << 52).AsDouble());

    [MethodImpl(Hot.Inline)]
    public static void StoreSums(
        Lanes128 first, Lanes128 second, Lanes128 third, Lanes128 fourth, double* destination, bool add)
    {
        var left = Vector128.Create(first.Sum(), second.Sum());
        var right = Vector128.Create(third.Sum(), fourth.Sum());
        (add ? left + Vector128.Load(destination) : left).Store(destination);
        (add ? right + Vector128.Load(destination + 2) : right).Store(destination + 2);
    }

    [MethodImpl(Hot.Inline)]
    public double Sum() => Vector128.Sum(value);

    [MethodImpl(Hot.Inline)]
    public void Store(double* destination) => value.Store(destination);

    [MethodImpl(Hot.Inline)]
    public void Store(double* destination, Lanes128 mask)
    {
        destination[0] = value.ToScalar();
        if (mask.value.AsInt64().GetElement(1) != 0)
        {
            destination[1] = value.GetElement(1);
        }
    }
}
