namespace FlagTrick;

/// <summary>
/// What least squares on the directions so far leaves of a second view. The leading rows set the fit, and any others
/// are only predicted. It borrows from the caller's arena scope.
/// </summary>
internal struct Residuals
{
    /// <summary>A coordinate that the earlier ones determine to this share adds nothing.</summary>
    private const double Resolution = 1e-9;

    private readonly Matrix rows, scores;
    private readonly int training;
    private int count;

    public Residuals(Matrix rows, Matrix target, int training, int most, Arena arena)
    {
        (this.rows, this.training) = (rows, training);
        (Rest, scores) = (arena.Take(target.Columns, rows.Rows), arena.Take(most, rows.Rows));
        target.TransposeTo(Rest);
    }

    /// <summary>A row for each of the second view's columns.</summary>
    public Matrix Rest { get; }

    /// <summary>The squared error in the rows that are only predicted.</summary>
    public readonly double HeldOutError()
    {
        double squares = 0;
        for (int column = 0; column < Rest.Rows; column++)
        {
            squares += Vectors.Dot(Rest[column][training..], Rest[column][training..]);
        }

        return squares;
    }

    /// <summary>Takes out what the coordinate along one more direction explains.</summary>
    public void Add(Matrix direction)
    {
        Product.Dots(direction, rows, scores.Slice(count, 1));
        Span<double> score = scores[count];
        double before = Vectors.Norm(score[..training]);
        for (int earlier = 0; earlier < 2 * count; earlier++)
        {
            Span<double> other = scores[earlier % count];
            Vectors.AddScaled(score, -Vectors.Dot(score[..training], other[..training]), other);
        }

        double length = Vectors.Norm(score[..training]);
        Vectors.Scale(score, length > Resolution * before ? 1 / length : 0);
        for (int column = 0; column < Rest.Rows; column++)
        {
            Vectors.AddScaled(Rest[column], -Vectors.Dot(score[..training], Rest[column][..training]), score);
        }

        count++;
    }
}
