using Microsoft.ML;
using Microsoft.ML.Data;

namespace FlagTrick.ML;

/// <summary>Takes ML.NET's chains apart and joins them, keeping the scope of each step.</summary>
internal static class Chains
{
    private static readonly TransformerScope[] Scopes =
        [TransformerScope.Training, TransformerScope.Testing, TransformerScope.Scoring];

    public static TransformerChain<ITransformer> Join(List<(ITransformer Step, TransformerScope Scope)> steps) =>
        new(steps.Select(each => each.Step), steps.Select(each => each.Scope));

    public static IEnumerable<(ITransformer Step, TransformerScope Scope)> Flatten(
        ITransformer model, TransformerScope scope = TransformerScope.Everything)
    {
        if (model is not IEnumerable<ITransformer> chain)
        {
            return [(model, scope)];
        }

        // A chain tells its scopes only by the steps that it keeps for each. Its type argument may be any.
        var select = model.GetType().GetMethod(nameof(TransformerChain<>.GetModelFor));
        IEnumerable<ITransformer>[] kept =
            Array.ConvertAll(Scopes, each => select?.Invoke(model, [each]) as IEnumerable<ITransformer> ?? chain);
        return chain.SelectMany(step => Flatten(
            step, scope & (TransformerScope)Scopes.Where((_, index) => kept[index].Contains(step))
                .Sum(each => (int)each)));
    }
}
