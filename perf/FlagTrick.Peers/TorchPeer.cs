using FlagTrick.Benchmarks;
using TorchSharp;
using static TorchSharp.torch;

namespace FlagTrick.Comparison;

/// <summary>
/// The paper's way of computing: automatic differentiation, and steepest descent with backtracking and the polar
/// retraction. It is stopped as soon as its cost is within 1e-8 of FlagTrick's, which favours it.
/// </summary>
internal static class TorchPeer
{
    private const int MaxIterations = 1000;

    public static IEnumerable<Outcome> Compare()
    {
        TorchRuntime.Prepare();
        set_num_threads(1);
        foreach (Workload workload in Workload.Select("robust"))
        {
            using var fit = new WarmFit(workload);
            var data = DataSet.Load(workload.Data);
            using Tensor rows = tensor(data.Values, [data.Count, data.Features]);
            var signature = new Signature(data.Features, workload.Dimensions);
            double cost = 0;
            fit.Run();
            double[] times = Timing.Medians(1, fit.Run, () =>
                cost = Descend(rows, signature, fit.Result.Objective * (1 + 1e-8)));
            yield return new Outcome(workload.Name, "TorchSharp", 1, times[0], times[1]).WithCosts(
                fit.Result.Objective, cost);
        }
    }

    private static double Descend(Tensor rows, Signature signature, double goal)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor centered = rows - rows.mean([0]);
        Tensor weights = tensor(signature.VectorWeights.ToArray());
        Tensor sameBlock = weights.unsqueeze(0).eq(weights.unsqueeze(1));
        Tensor basis = linalg
            .eigh(centered.t().mm(centered), 'L')
            .Item2.flip(1)
            .narrow(1, 0, signature.Dimension)
            .clone();
        double cost = double.PositiveInfinity;
        double step = 0;
        for (int iteration = 0; iteration < MaxIterations && cost > goal; iteration++)
        {
            using DisposeScope inner = NewDisposeScope();
            Tensor variable = basis.detach().requires_grad_(true);
            Tensor loss = Cost(variable);
            loss.backward();
            Tensor overlaps = basis.t().mm(variable.grad!);
            Tensor direction = variable.grad! - basis.mm(where(sameBlock, overlaps, overlaps.t()));
            double slope = (variable.grad! * direction).sum().item<double>();
            double start = loss.item<double>();
            step = step > 0 ? 2 * step : 1 / Math.Sqrt(slope);
            for (int trial = 0; trial < 50; trial++, step /= 2)
            {
                (Tensor left, _, Tensor right) = linalg.svd(basis - (step * direction), fullMatrices: false);
                Tensor moved = left.mm(right);
                cost = Cost(moved).item<double>();
                if (cost <= start - (1e-4 * step * slope))
                {
                    basis.copy_(moved);
                    break;
                }
            }
        }

        return cost;

        Tensor Cost(Tensor flag) => (centered - (centered.mm(flag) * weights).mm(flag.t())).norm(1).sum();
    }
}
