using FlagTrick;

// The nested subspaces that best match a similarity matrix, in the least-squares sense.
var objective = new NearestProjector([0.9, 0.4, 0.0, 0.4, 0.6, 0.1, 0.0, 0.1, 0.2]);
var signature = new Signature(features: 3, [1, 2]);
double[] basis = new double[signature.BasisLength];
using Workspace workspace = WorkspacePool.Shared.Rent();

GradientCheck check = CustomProblem.CheckProjector(objective, signature, workspace);
SolveResult result = CustomProblem.SolveProjector(objective, signature, basis, workspace);
Console.WriteLine($"gradient error {check.GradientError:G2}; cost {result.Objective:F6} ({result.Stop})");
Console.WriteLine($"first level: {basis[0]:F4}, {basis[1]:F4}, {basis[2]:F4}");
return check.Passed && result.Converged ? 0 : 1;

// f(P) = |P - S|^2, written for one subspace. The library makes it nested.
internal readonly struct NearestProjector(double[] similarity) : IProjectorObjective
{
    public double Evaluate(ReadOnlySpan<double> projector, Span<double> derivative)
    {
        double cost = 0;
        for (int index = 0; index < projector.Length; index++)
        {
            double difference = projector[index] - similarity[index];
            cost += difference * difference;
            derivative[index] = 2 * difference;
        }

        return cost;
    }
}
