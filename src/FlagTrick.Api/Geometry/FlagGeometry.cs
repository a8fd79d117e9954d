namespace FlagTrick;

/// <summary>
/// The geometry of flags. Bases, gradients and tangents are consecutive vectors of length p. Nothing here
/// allocates once the workspace is warm, and an output may be the same buffer as an input.
/// </summary>
public static class FlagGeometry
{
    /// <summary>Writes a uniformly random flag: the polar factor of a Gaussian matrix.</summary>
    public static void Random(Signature signature, Span<double> basis, Workspace workspace, int seed = 0)
    {
        using Call call = Call.Begin(workspace);
        Matrix flag = Bases.Take(signature, basis.Length, call.Arena);
        Bases.Randomize(flag, seed, call.Arena);
        flag.Span.CopyTo(basis);
    }

    /// <summary>
    /// Replaces any finite vectors with the nearest orthonormal ones, their polar factor, which makes a start
    /// for a solver. Dependent vectors are completed with arbitrary directions.
    /// </summary>
    public static void Orthonormalize(Signature signature, Span<double> basis, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Matrix flag = Bases.CopyFinite(signature, basis, nameof(basis), call.Arena);
        Svd.Polar(flag, call.Arena);
        flag.Span.CopyTo(basis);
    }

    /// <summary>
    /// Turns a Euclidean gradient into the Riemannian one under the canonical metric, in place. This is not a
    /// projection; see <see cref="ProjectToTangent"/>.
    /// </summary>
    public static void ToRiemannianGradient(
        Signature signature, ReadOnlySpan<double> basis, Span<double> gradient, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Matrix vector = Bases.CopyFinite(signature, gradient, nameof(gradient), call.Arena);
        TangentSpace.CanonicalGradient(
            signature.Shape, Bases.CopyFlag(signature, basis, call.Arena), vector, call.Arena);
        vector.Span.CopyTo(gradient);
    }

    /// <summary>Projects a vector orthogonally onto the flag's tangent space, in place.</summary>
    public static void ProjectToTangent(
        Signature signature, ReadOnlySpan<double> basis, Span<double> vector, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Matrix tangent = Bases.CopyFinite(signature, vector, nameof(vector), call.Arena);
        TangentSpace.Project(signature.Shape, Bases.CopyFlag(signature, basis, call.Arena), tangent, call.Arena);
        tangent.Span.CopyTo(vector);
    }

    /// <summary>
    /// Moves a flag to polar(basis + step * tangent), in place. Any part that is not tangent is dropped.
    /// </summary>
    public static void Retract(
        Signature signature, Span<double> basis, ReadOnlySpan<double> tangent, double step, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Arena arena = call.Arena;
        Matrix flag = Bases.CopyFlag(signature, basis, arena);
        Matrix direction = Bases.CopyFinite(signature, tangent, nameof(tangent), arena);
        Vectors.Scale(direction, step);
        Require.Finite(direction.Span, "step * tangent");
        TangentSpace.Project(signature.Shape, flag, direction, arena);
        Matrix moved = arena.TakeLike(flag);
        new PolarRetraction(flag, direction, arena).Move(1, moved);
        moved.Span.CopyTo(basis);
    }

    /// <summary>
    /// The principal angles between two subspaces, rising, in radians. Tiny and right angles are both accurate.
    /// </summary>
    /// <param name="features">The length of each vector.</param>
    /// <param name="first">Orthonormal vectors.</param>
    /// <param name="second">Orthonormal vectors; their number may differ from the first's.</param>
    /// <param name="angles">Receives one angle for each vector of the smaller subspace.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static void PrincipalAngles(
        int features, ReadOnlySpan<double> first, ReadOnlySpan<double> second, Span<double> angles, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Matrix one = Bases.CopySubspace(features, first, nameof(first), call.Arena);
        Matrix other = Bases.CopySubspace(features, second, nameof(second), call.Arena);
        Require.Length(
            angles.Length,
            Math.Min(one.Rows, other.Rows),
            nameof(angles),
            "one for each vector of the smaller subspace");
        Angles.Principal(one, other, angles, call.Arena);
    }

    /// <summary>The 2-norm of two subspaces' principal angles. It is zero when one holds the other.</summary>
    public static double SubspaceDistance(
        int features, ReadOnlySpan<double> first, ReadOnlySpan<double> second, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        return Angles.SubspaceDistance(
            Bases.CopySubspace(features, first, nameof(first), call.Arena),
            Bases.CopySubspace(features, second, nameof(second), call.Arena),
            call.Arena);
    }

    /// <summary>The 2-norm, over the levels, of the distances between two flags' subspaces.</summary>
    public static double Distance(
        Signature signature, ReadOnlySpan<double> first, ReadOnlySpan<double> second, Workspace workspace)
    {
        using Call call = Call.Begin(workspace);
        Matrix one = Bases.CopyFlag(signature, first, call.Arena, nameof(first));
        Matrix other = Bases.CopyFlag(signature, second, call.Arena, nameof(second));
        return Angles.FlagDistance(signature.Shape, one, other, call.Arena);
    }
}
