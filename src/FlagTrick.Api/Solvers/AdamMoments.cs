namespace FlagTrick;

/// <summary>Adam's running moments (Kingma and Ba, 2015). It borrows from the caller's arena scope.</summary>
internal readonly struct AdamMoments(Matrix shape, Arena arena)
{
    private const double MeanDecay = 0.9, SquareDecay = 0.99;

    private readonly Matrix means = arena.TakeZeroed(shape.Rows, shape.Columns);
    private readonly Matrix squares = arena.TakeZeroed(shape.Rows, shape.Columns);

    /// <summary>Moves each value by about the rate, against its gradient, which it overwrites.</summary>
    /// <param name="gradient">This step's gradient.</param>
    /// <param name="step">The step's number, from 1.</param>
    /// <param name="rate">The usual size of a move.</param>
    /// <param name="values">What is moved.</param>
    public void Step(Matrix gradient, int step, double rate, Matrix values)
    {
        Span<double> work = gradient.Span;
        Vectors.Scale(means.Span, MeanDecay);
        Vectors.AddScaled(means.Span, 1 - MeanDecay, work);
        Vectors.Scale(squares.Span, SquareDecay);
        Vectors.AddProducts(squares.Span, 1 - SquareDecay, work, work);
        Vectors.Scale(squares.Span, 1 / (1 - Math.Pow(SquareDecay, step)), work);
        TensorPrimitives.Sqrt<double>(work, work);
        TensorPrimitives.Add<double>(work, 1e-9, work);
        TensorPrimitives.Divide<double>(means.Span, work, work);
        Vectors.AddScaled(values.Span, -rate / (1 - Math.Pow(MeanDecay, step)), work);
    }
}
