namespace FlagTrick;

/// <summary>
/// Rough second derivatives of a cost whose levels differ in stiffness by orders of magnitude. Rotating a vector toward
/// a later one affects only the levels that hold the first and not the second.
/// </summary>
/// <param name="Table">
/// For vectors i &lt; j, the curvature of turning i toward j; in the last column, out of the flag.
/// </param>
internal readonly record struct Curvatures(Matrix Table)
{
    public bool IsEmpty => Table.IsEmpty;

    /// <summary>Divides each part of a tangent vector by its curvature.</summary>
    public void Divide(Matrix basis, Matrix vector, Arena arena)
    {
        using Arena.Scope scope = arena.Open();
        int dimension = basis.Rows;
        Matrix inside = arena.Take(dimension, dimension), turns = arena.TakeZeroed(dimension, dimension);
        Product.Dots(vector, basis, inside);
        Product.Add(inside, basis, vector, -1);
        for (int row = 0; row < dimension; row++)
        {
            Vectors.Scale(vector[row], Table[row, dimension] > 0 ? 1 / Table[row, dimension] : 0);
            for (int later = row + 1; later < dimension; later++)
            {
                turns[row, later] =
                    Table[row, later] > 0 ? (inside[row, later] - inside[later, row]) / Table[row, later] : 0;
                turns[later, row] = -turns[row, later];
            }
        }

        Product.Add(turns, basis, vector);
    }
}
