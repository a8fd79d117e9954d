namespace FlagTrick;

/// <summary>The kernels of <see cref="KernelEmbedding"/>, on preprocessed rows x and y with a width s.</summary>
public enum KernelKind
{
    /// <summary>exp(-|x - y|^2 / (2 s^2)).</summary>
    Rbf = 0,

    /// <summary>(1 + x'y / s^2) to the power of the degree.</summary>
    Polynomial = 1,

    /// <summary>x'y / s^2.</summary>
    Linear = 2,

    /// <summary>
    /// The rows are the kernel's or the affinity's own n x n matrix, and a row to serve holds its values with the n
    /// training samples. Clustering takes this too.
    /// </summary>
    Precomputed = 3,
}

/// <summary>A kernel on rows that are already in units of its width.</summary>
internal readonly record struct KernelFunction(KernelKind Kind, int Degree)
{
    public const int MaxDegree = 20;

    /// <summary>Turns squared distances (RBF) or inner products (the others) into kernel values.</summary>
    public void Apply(Span<double> values)
    {
        if (Kind == KernelKind.Rbf)
        {
            Distances.Gaussian(values, 1);
        }

        for (int index = 0; Kind == KernelKind.Polynomial && index < values.Length; index++)
        {
            double factor = 1 + values[index];
            values[index] = factor;
            for (int power = 1; power < Degree; power++)
            {
                values[index] *= factor;
            }
        }
    }

    /// <inheritdoc cref="Apply"/>
    public Node Describe(Node values) => Kind switch
    {
        KernelKind.Rbf => (values * -0.5).Exp(),
        KernelKind.Polynomial => (values + 1).Power(Degree),
        _ => values,
    };

    public void Fill(Matrix rows, Matrix landmarks, Matrix values, Arena arena)
    {
        if (Kind == KernelKind.Rbf)
        {
            Distances.Squared(rows, landmarks, values, arena);
        }
        else
        {
            Product.Dots(rows, landmarks, values);
        }

        Apply(values.Span);
    }
}
