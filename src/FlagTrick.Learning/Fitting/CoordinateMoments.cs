using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FlagTrick;

/// <summary>
/// Weighted sums over the training rows of z z', each z^4 and the squared length, for a row's coordinates z. They are
/// kept relative to the longest row, so that none overflows. It borrows from the caller's arena scope.
/// </summary>
internal sealed class CoordinateMoments(int dimension, Arena arena)
{
    private const int BlockRows = 64;

    private readonly Matrix products = arena.TakeZeroed(dimension, dimension);
    private readonly Matrix block = arena.Take(BlockRows, dimension);
    private readonly double[] fourths = new double[dimension];
    private int waiting;
    private Totals totals;

    /// <summary>At least the length of the longest row, and the unit of the sums.</summary>
    public double Unit { get; private set; }

    /// <summary>The rows' geometric mean length, to a factor of 2. Rows of length 0 do not count.</summary>
    public double TypicalLength =>
        totals.MovedWeight > 0 ? Math.Pow(2, 0.5 + (totals.Exponents / totals.MovedWeight)) : 0;

    public double Count => totals.Count;

    public void Add(ReadOnlySpan<double> coordinates, double length, double weight)
    {
        totals.Count++;
        totals.Weight += weight;
        if (length > Unit)
        {
            Rebase(2 * length);
        }

        if (length > 0)
        {
            (double inverse, double root) = (1 / Unit, weight == 1 ? 1 : Math.Sqrt(weight));
            Span<double> row = block[waiting];
            for (int vector = 0; vector < row.Length; vector++)
            {
                double value = coordinates[vector] * inverse;
                row[vector] = root * value;
                fourths[vector] += weight * (value * value) * (value * value);
            }

            totals.Squares += weight * (length * inverse) * (length * inverse);
            totals.MovedWeight += weight;
            totals.Exponents += weight * Math.ILogB(length);
            if (++waiting == BlockRows)
            {
                Flush();
            }
        }
    }

    /// <summary>Takes all the rows at once, by their squared lengths, which must be of ordinary size.</summary>
    [MethodImpl(Hot.Kernel)]
    public void AddLengths(ReadOnlySpan<double> squaredLengths)
    {
        Unit = 2 * Math.Sqrt(TensorPrimitives.Max(squaredLengths));
        (long moved, long exponents) = (0, 0);
        foreach (double squared in squaredLengths)
        {
            moved += squared > 0 ? 1 : 0;
            exponents += squared > 0 ? ((BitConverter.DoubleToInt64Bits(squared) >> 52) - 1023) >> 1 : 0;
        }

        double squares = Unit > 0 ? TensorPrimitives.Sum(squaredLengths) / Unit / Unit : 0;
        totals = new(squaredLengths.Length, squaredLengths.Length, squares, moved, exponents);
    }

    /// <summary>After <see cref="AddLengths"/>: takes those rows' sums of z z' and of each z^4.</summary>
    public void SetSums(Matrix sumsOfProducts, ReadOnlySpan<double> sumsOfFourths)
    {
        double inverse = Unit > 0 ? 1 / Unit / Unit : 0;
        Vectors.Scale(sumsOfProducts.Span, inverse, products.Span);
        Vectors.Scale(sumsOfFourths, inverse * inverse, fourths);
    }

    /// <summary>
    /// After <see cref="AddLengths"/>: takes the mean squares of uncorrelated coordinates and of rows.
    /// </summary>
    public void SetUncorrelated(ReadOnlySpan<double> variances, double meanSquare)
    {
        Unit = Math.Max(Unit, Math.Sqrt(meanSquare));
        totals.Squares = meanSquare * totals.Weight / Unit / Unit;
        for (int vector = 0; vector < dimension; vector++)
        {
            products[vector, vector] = Math.Max(variances[vector], 0) * totals.Weight / Unit / Unit;
        }
    }

    /// <summary>Ends the pass, and adds the other processes' sums.</summary>
    public void Finish(Peers peers)
    {
        double common = Unit;
        peers.Sum(new Span<double>(ref common));
        Rebase(common);
        peers.Sum(products.Span);
        peers.Sum(fourths);
        peers.Sum(MemoryMarshal.Cast<Totals, double>(new Span<Totals>(ref totals)));
    }

    /// <summary>For each level, the share of the rows' squared length that lies in it.</summary>
    public double[] Explained(Signature signature) =>
    [
        .. signature.Dimensions.ToArray().Select(level =>
            totals.Squares > 0 ? Math.Min(1, ClassScatters.Trace(products.Slice(0, level)) / totals.Squares) : 0),
    ];

    /// <summary>The mean of z z', in squares of <see cref="Unit"/>.</summary>
    public double[] MeanProducts()
    {
        double[] means = Recycler.New<double>(dimension * dimension);
        Vectors.Scale(products.Span, 1 / totals.Weight, means);
        return means;
    }

    /// <summary>Each coordinate's kurtosis: 3 if it is Gaussian, and n if one row has all its variance.</summary>
    public double[] Kurtoses()
    {
        double[] kurtoses = new double[dimension];
        for (int vector = 0; vector < dimension; vector++)
        {
            kurtoses[vector] = fourths[vector] / products[vector, vector] * (totals.Weight / products[vector, vector]);
        }

        return kurtoses;
    }

    private void Flush()
    {
        Product.AddTransposed(block.Slice(0, waiting), block.Slice(0, waiting), products);
        waiting = 0;
    }

    private void Rebase(double unit)
    {
        Flush();
        double square = unit > 0 ? Unit / unit * (Unit / unit) : 1;
        Vectors.Scale(products, square);
        Vectors.Scale(fourths, square * square);
        totals.Squares *= square;
        Unit = unit;
    }

    private record struct Totals(double Count, double Weight, double Squares, double MovedWeight, double Exponents);
}
