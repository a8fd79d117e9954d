namespace FlagTrick.Kernels;

/// <summary>
/// A vector of floats or doubles of one width. A kernel is written once against this, and compiled for each.
/// </summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : unmanaged, ILanes<TSelf, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    /// <summary>The most rows of a four-vector accumulator tile that fit in registers.</summary>
    static abstract int TileRows { get; }

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator /(TSelf left, TSelf right);

    static abstract TSelf Create(T value);

    static abstract TSelf Load(T* source);

    /// <summary>Reads a float into each lane.</summary>
    static abstract TSelf LoadSingles(float* source);

    /// <summary>A mask of the first lanes.</summary>
    static abstract TSelf First(int count);

    /// <summary>Reads only the lanes of a non-empty <see cref="First"/> mask; the others are zero.</summary>
    static abstract TSelf Load(T* source, TSelf mask);

    /// <summary>left * right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Sqrt(TSelf value);

    static abstract TSelf Abs(TSelf value);

    /// <summary>The larger of each pair; unspecified for NaN.</summary>
    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>The smaller of each pair; unspecified for NaN.</summary>
    static abstract TSelf Min(TSelf left, TSelf right);

    static abstract TSelf LessThan(TSelf left, TSelf right);

    static abstract TSelf Select(TSelf mask, TSelf chosen, TSelf other);

    /// <summary>A bit for each lane, from the lowest, set where the left is less.</summary>
    static abstract uint LessThanBits(TSelf left, TSelf right);

    /// <summary>For doubles: adds one to the bits of each lane of the tally whose two values differ in sign.</summary>
    static abstract TSelf CountSignChange(TSelf tally, TSelf left, TSelf right);

    /// <summary>For doubles: shifts each lane's low bits into the exponent field.</summary>
    static abstract TSelf ShiftToExponent(TSelf value);

    /// <summary>Writes the four vectors' sums to four consecutive doubles, or adds them to what is there.</summary>
    static abstract void StoreSums(TSelf first, TSelf second, TSelf third, TSelf fourth, double* destination, bool add);

    T Sum();

    void Store(T* destination);

    /// <summary>Writes only the lanes of a non-empty <see cref="First"/> mask.</summary>
    void Store(T* destination, TSelf mask);

    /// <summary>Writes each lane as a float.</summary>
    void StoreSingles(float* destination);

    /// <summary>Adds a multiple of each lane to a double.</summary>
    void AddTo(double* destination, double factor);

    /// <summary>The same, for only the lanes of a non-empty <see cref="First"/> mask.</summary>
    void AddTo(double* destination, double factor, TSelf mask);
}
