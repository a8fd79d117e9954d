namespace FlagTrick.Tests.Api.Objectives;

public class ObjectiveConformance
{
    public static TheoryData<string, BackendKind> Cases => Backends.Cross(Problem.Names);

    public static TheoryData<string, BackendKind> Costs => Backends.Cross([.. Problem.Names, .. Problem.Stochastic]);

    [SkippableTheory]
    [MemberData(nameof(Costs))]
    public void CostFollowsTheDefinitionAndGradientFollowsTheCost(string name, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        Expect.ForAll(8, random =>
        {
            var problem = Problem.Create(
                name, random, random.Next(2, 70), random.Next(3, name == "spectral" ? 130 : 24));
            Signature signature = random.Levels(problem.Features);
            double[] basis = random.Frame(signature.Dimension, problem.Features).Flat();
            Expect.Close(
                problem.Definition(signature, basis), problem.Evaluate(signature, basis, default, workspace), 1e-11);

            GradientCheck check = CustomProblem.Check(
                new Adapter(problem, workspace), signature, workspace, random.Next());
            Expect.Below(check.GradientError, 1e-5);
            Expect.Below(check.InvarianceError, 1e-11);
        });
    }

    // With one level the average projector is the plain one, so the definition is the Grassmann problem's.
    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void OneLevelIsTheGrassmannProblem(string name, BackendKind kind)
    {
        using Workspace workspace = Backends.Open(kind);
        var random = new Random(3);
        var problem = Problem.Create(name, random, 150, 9);
        var signature = new Signature(9, [3]);
        double[] basis = new double[signature.BasisLength];
        SolveResult result = problem.Solve(signature, basis, workspace, default);
        Expect.Close(
            problem.Definition(signature, random.Frame(3, 3).Times(basis.Shaped(9)).Flat()), result.Objective, 1e-9);
        for (int trial = 0; trial < 10; trial++)
        {
            double[] nearby = basis.Shaped(9).Plus(random.Gaussian(3, 9), 0.01).Orthonormalized().Flat();
            Expect.Below(problem.Sign * result.Objective, problem.Sign * problem.Definition(signature, nearby));
        }
    }

    private readonly struct Adapter(Problem problem, Workspace workspace) : IFlagObjective
    {
        public double Evaluate(Signature signature, ReadOnlySpan<double> basis, Span<double> gradient) =>
            problem.Evaluate(signature, basis, gradient, workspace);
    }
}
