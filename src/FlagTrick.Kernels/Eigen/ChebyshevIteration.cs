using System.Runtime.CompilerServices;

namespace FlagTrick.Kernels;

/// <summary>
/// The leading eigenvectors of a sparse symmetric matrix whose spectrum lies in [-1, 1]. Each step applies a polynomial
/// that is small on the unwanted eigenvalues. A graph's eigenvalues cluster near 1, where Lanczos would spend its time
/// reorthogonalising hundreds of vectors. It borrows from the caller's arena scope.
/// </summary>
/// <remarks>Zhou, Saad, Tiago and Chelikowsky, Chebyshev-filtered subspace iteration (2006).</remarks>
internal sealed unsafe class ChebyshevIteration
{
    /// <summary>The most that a step amplifies one vector over another, which keeps them independent.</summary>
    private const double MostGain = 1e4;

    private const int MostDegree = 150, SpareVectors = 2;

    /// <summary>The polynomial damps the eigenvalues below 1 - Margin (1 - the lowest Ritz value).</summary>
    private const double Margin = 1.1;

    private readonly int[] starts, columns;
    private readonly double[] entries;
    private readonly Arena arena;

    /// <param name="starts">Where each row's entries start, and where the last one's end.</param>
    /// <param name="columns">Each entry's column.</param>
    /// <param name="entries">Each entry's value.</param>
    /// <param name="wanted">How many pairs must converge; at most the order.</param>
    /// <param name="seed">The seed of the start.</param>
    /// <param name="arena">Scratch.</param>
    public ChebyshevIteration(int[] starts, int[] columns, double[] entries, int wanted, long seed, Arena arena)
    {
        (this.starts, this.columns, this.entries, this.arena) = (starts, columns, entries, arena);
        int order = starts.Length - 1, width = Simd.Pad(wanted + SpareVectors);
        Vectors = arena.TakePadded(order, order <= 4 * width ? order : width);
        (Values, Residuals) = (new double[Vectors.Columns], new double[Vectors.Columns]);
        var random = new SplitMix(seed);
        for (int row = 0; row < order; row++)
        {
            random.FillUniform(Vectors[row]);
        }

        if (IsComplete)
        {
            Vectors.SetIdentity();
        }
    }

    /// <summary>The vectors, as columns.</summary>
    public Matrix Vectors { get; }

    /// <summary>Their values, falling. Each rises toward its eigenvalue.</summary>
    public double[] Values { get; }

    public double[] Residuals { get; }

    public long Products { get; private set; }

    private bool IsComplete => Vectors.Rows == Vectors.Columns;

    public void Step()
    {
        using Arena.Scope scope = arena.Open();
        Matrix earlier = arena.TakePadded(Vectors.Rows, Vectors.Columns),
            later = arena.TakePadded(Vectors.Rows, Vectors.Columns);
        Vectors.CopyTo(later);
        earlier.Clear();

        // The polynomial oscillates between -1 and the cut, and grows fast from there to 1.
        double cut = Math.Clamp(1 - (Margin * (1 - Values[^1])), -0.5, 1 - 1e-7);
        (double middle, double half) = ((cut - 1) / 2, (cut + 1) / 2);
        double degree = IsComplete ? 0 : Math.Min(Math.Acosh(MostGain) / Math.Acosh((1 - middle) / half), MostDegree);
        for (int power = 0; power < degree; power++)
        {
            Multiply(later, (power == 0 ? 1 : 2) / half, middle, earlier);
            (earlier, later) = (later, earlier);
        }

        earlier.Clear();
        Multiply(later, 1, 0, earlier);
        Rotate(later, earlier);
    }

    // result = factor (A - shift) vectors - result.
    private void Multiply(Matrix vectors, double factor, double shift, Matrix result)
    {
        Products++;
        Cutoff.CheckIfLarge((long)entries.Length * vectors.Columns / 2);
        fixed (int* first = starts, column = columns)
        fixed (double* entry = entries)
        {
            Simd.Run(new Recurrence(first, column, entry, vectors, factor, shift, result));
        }
    }

    // Rayleigh-Ritz in the span of a basis that is not orthogonal. Overwrites the basis.
    private void Rotate(Matrix basis, Matrix images)
    {
        int width = basis.Columns;
        Matrix gram = arena.TakeZeroed(width, width), projected = arena.TakeZeroed(width, width);
        Matrix whitening = arena.TakeLike(gram), half = arena.TakeLike(gram), rotation = arena.TakeLike(gram);
        Product.AddTransposed(basis, basis, gram);
        Product.AddTransposed(basis, images, projected);
        SymmetricEigen.Leading(gram, Residuals, whitening, arena);
        for (int row = 0; row < width; row++)
        {
            Kernels.Vectors.Scale(whitening[row], 1 / Math.Sqrt(Math.Max(Residuals[row], 1e-14 * Residuals[0])));
        }

        Product.Set(whitening, projected, half);
        Product.Dots(half, whitening, projected);
        projected.MirrorLower();
        SymmetricEigen.Leading(projected, Values, rotation, arena);
        Product.Set(rotation, whitening, half);
        half.TransposeTo(rotation);
        Product.Set(basis, rotation, Vectors);
        Product.Set(images, rotation, basis);
        Measure(basis);
    }

    [MethodImpl(Hot.Kernel)]
    private void Measure(Matrix images)
    {
        Span<double> squares = Residuals;
        squares.Clear();
        for (int row = 0; row < images.Rows; row++)
        {
            ReadOnlySpan<double> image = images[row], vector = Vectors[row];
            for (int column = 0; column < squares.Length; column++)
            {
                double residual = image[column] - (Values[column] * vector[column]);
                squares[column] += residual * residual;
            }
        }

        System.Numerics.Tensors.TensorPrimitives.Sqrt<double>(squares, squares);
    }

    // A node's values in all the vectors lie together, so each entry is read once for a whole register of them.
    private readonly struct Recurrence(
        int* starts, int* columns, double* entries, Matrix vectors, double factor, double shift, Matrix result)
        : ISimdKernel
    {
        [MethodImpl(Hot.Kernel)]
        public void Run<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, double>
        {
            nint stride = vectors.Stride;
            for (int row = 0; row < vectors.Rows; row++)
            {
                for (int first = 0; first < vectors.Columns; first += TLanes.Count)
                {
                    double* source = vectors.Data + first;
                    TLanes even = TLanes.Load(source + (row * stride)) * TLanes.Create(-shift), odd = default;
                    int at = starts[row], end = starts[row + 1];
                    for (; at + 1 < end; at += 2)
                    {
                        even = Add(even, entries[at], source + (columns[at] * stride));
                        odd = Add(odd, entries[at + 1], source + (columns[at + 1] * stride));
                    }

                    even = at < end ? Add(even, entries[at], source + (columns[at] * stride)) : even;
                    double* target = result.Pointer(row) + first;
                    (((even + odd) * TLanes.Create(factor)) - TLanes.Load(target)).Store(target);
                }
            }
        }

        [MethodImpl(Hot.Inline)]
        private static TLanes Add<TLanes>(TLanes sum, double weight, double* values)
            where TLanes : unmanaged, ILanes<TLanes, double> =>
            TLanes.MultiplyAdd(TLanes.Create(weight), TLanes.Load(values), sum);
    }
}
