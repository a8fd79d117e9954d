namespace FlagTrick;

/// <summary>
/// The action of L = I - D^(-1/2) W D^(-1/2), from a dense or a sparse affinity W that is never copied. An isolated
/// node gets a zero row, so that it is a component like any other. It borrows from the caller's arena scope.
/// </summary>
internal readonly ref struct Laplacian
{
    private readonly MatrixView dense;
    private readonly Graph? sparse;
    private readonly Matrix inverseRoots;
    private readonly Matrix diagonal;
    private readonly RowTransform widening;
    private readonly Arena arena;

    public Laplacian(MatrixView dense, Graph? sparse, Signature signature, Arena arena)
    {
        int order = signature.Features;
        if (sparse is null)
        {
            Require.Symmetric(dense, order, "affinity", allowNegative: false);
        }
        else if (sparse.Nodes != order)
        {
            throw Require.Error("graph", $"graph has {sparse.Nodes} nodes, but the signature has {order} features.");
        }

        this.dense = dense;
        this.sparse = sparse;
        this.arena = arena;
        inverseRoots = arena.Take(1, order);
        diagonal = arena.Take(1, order);
        widening = new RowTransform(arena.TakeZeroed(1, order), arena.Take(1, order), IsIdentity: true);
        widening.Factors.Span.Fill(1);
        ApplyAffinity(widening.Factors, inverseRoots);
        Require.Finite(inverseRoots.Span, "The affinity's degree");
        for (int node = 0; node < order; node++)
        {
            bool connected = inverseRoots[0, node] > 0;
            diagonal[0, node] = connected ? 1 : 0;
            inverseRoots[0, node] = connected ? 1 / Math.Sqrt(inverseRoots[0, node]) : 0;
        }
    }

    public bool IsDense => sparse is null;

    /// <summary>Writes -L v for each row v: the negation makes the wanted eigenvalues the leading ones.</summary>
    public void ApplyNegated(Matrix vectors, Matrix images)
    {
        using Arena.Scope scope = arena.Open();
        Matrix scaled = arena.TakeLike(vectors);
        for (int row = 0; row < vectors.Rows; row++)
        {
            TensorPrimitives.Multiply<double>(vectors[row], inverseRoots[0], scaled[row]);
        }

        ApplyAffinity(scaled, images);
        for (int row = 0; row < vectors.Rows; row++)
        {
            TensorPrimitives.Multiply<double>(images[row], inverseRoots[0], images[row]);
            TensorPrimitives.Multiply<double>(vectors[row], diagonal[0], scaled[row]);
        }

        Vectors.AddScaled(images, -1, scaled);
    }

    private void ApplyAffinity(Matrix vectors, Matrix images)
    {
        if (sparse is null)
        {
            RowPass.Add(
                new RowProjection(vectors, images),
                new RawBlock(dense.Data, default, default, 0),
                widening,
                default,
                default,
                arena);
        }
        else
        {
            sparse.Apply(vectors, images);
        }
    }
}
