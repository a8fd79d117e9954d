using System.Numerics;

namespace FlagTrick;

/// <summary>
/// For each level, the cross-entropy between how the whole vectors rank some candidates and how the level's
/// coordinates do. It is taken on one batch of anchors at a time, which share their candidates.
/// </summary>
internal ref struct NeighborObjective<T> : IStochasticObjective
    where T : unmanaged, INumberBase<T>
{
    /// <summary>An anchor's logits fall by <see cref="Fall"/> from its fifth neighbour to its fiftieth.</summary>
    public const int Near = 5, Far = 50;

    private const double Fall = 5, MostSharpness = 2000;

    /// <summary>Beside an exact copy, an anchor's other neighbours must keep some weight.</summary>
    private const double LeastLogit = -600;

    /// <summary>Each anchor draws one candidate from among this many of its nearest rows.</summary>
    private const int Among = 40;

    private const int BatchAnchors = 320, MostAnchors = 4096;

    private const double FirstScale = 0.7, ScaleRate = 0.05;

    private readonly UnitRows<T> data;
    private readonly Signature signature;
    private readonly Arena arena;
    private readonly int corpusAnchors, found;
    private readonly Integers corpusNear, queryNear, members, own, places;
    private readonly Matrix sharpness, shares, logScales, scaleGradient;
    private readonly AdamMoments scaleMoments;
    private int anchors, candidates;

    public NeighborObjective(UnitRows<T> data, Signature signature, bool isWhole, Arena arena)
    {
        (this.data, this.signature, this.arena) = (data, signature, arena);
        corpusAnchors = isWhole ? data.Corpus : Math.Min(data.Corpus, MostAnchors);
        found = Math.Min(Far, data.Corpus - 1);
        Matrix negated = arena.Take(corpusAnchors + data.Queries, found);
        Matrix<T> corpus = data.Rows.Slice(0, data.Corpus), queries = data.Rows.Slice(data.Corpus, data.Queries);
        corpusNear =
            CosineSearch<T>.Find(corpus.Slice(0, corpusAnchors), corpus, 0, negated.Slice(0, corpusAnchors), arena);
        queryNear = data.Queries == 0
            ? default
            : CosineSearch<T>.Find(queries, corpus, -1, negated.Slice(corpusAnchors, data.Queries), arena);
        sharpness = Sharpness(negated, arena);
        shares = negated;
        for (int anchor = 0; anchor < shares.Rows; anchor++)
        {
            Span<double> logits = shares[anchor];
            TensorPrimitives.Subtract(logits[0], logits, logits);
            Vectors.Scale(logits, sharpness[0, anchor]);
            TensorPrimitives.Max<double>(logits, LeastLogit, logits);
            TensorPrimitives.Exp<double>(logits, logits);
        }
        members = arena.TakeIntegers(isWhole ? data.Rows.Rows + data.Corpus : 3 * BatchAnchors);
        (own, places) = (arena.TakeIntegers(members.Count), arena.TakeIntegers(data.Corpus));
        places.Span.Fill(-1);
        (logScales, scaleGradient) = (arena.Take(1, Levels), arena.Take(1, Levels));
        logScales.Span.Fill(isWhole ? 0 : Math.Log(FirstScale));
        scaleMoments = new(logScales, arena);
        for (int row = 0; isWhole && row < members.Count; row++)
        {
            (members[row], own[row]) = (row % data.Rows.Rows, row < data.Corpus ? row : -1);
            places[row % data.Corpus] = row % data.Corpus;
        }

        (anchors, candidates) = isWhole ? (data.Rows.Rows, data.Corpus) : default;
    }

    private readonly int Levels => signature.Dimensions.Length;

    // Half the anchors are queries, if there are enough of those to bear it.
    public void Draw(ref SplitMix random)
    {
        foreach (int row in members.Span.Slice(anchors, candidates))
        {
            places[row] = -1;
        }

        (anchors, candidates) = (Math.Min(BatchAnchors, corpusAnchors + data.Queries), 0);
        int asked = Math.Min(anchors / 2, (data.Queries + 3) / 4);
        for (int anchor = 0; anchor < anchors; anchor++)
        {
            int index = random.Next(anchor < asked ? data.Queries : corpusAnchors);
            members[anchor] = anchor < asked ? data.Corpus + index : index;
            Offer(NearestOf(IndexOf(anchor))[random.Next(Math.Min(Among, found))]);
            if (anchor < asked && data.Matches.Count > 0)
            {
                Offer(data.Matches[index]);
            }
        }

        for (int anchor = 0; anchor < anchors; anchor++)
        {
            own[anchor] = members[anchor] < data.Corpus ? places[members[anchor]] : -1;
        }
    }

    // Each level learns how sharply to rank, since few coordinates spread the cosines wider.
    public readonly void Adapt(int step, double schedule) =>
        scaleMoments.Step(scaleGradient, step, ScaleRate * schedule, logScales);

    public readonly double Evaluate(Matrix basis, Matrix gradient)
    {
        using Arena.Scope scope = arena.Open();
        int count = anchors + candidates, width = Simd.Pad(candidates), dimension = basis.Rows;
        Matrix<T> rows = SplitProduct<T>.Take(count, basis.Columns, arena);
        for (int member = 0; member < count; member++)
        {
            data.Rows[members[member]].CopyTo(rows[member]);
        }

        Matrix targets = Targets(width), exact = arena.TakeZeroed(count, dimension);
        Matrix<T> transposed = SplitProduct<T>.Take(basis.Columns, dimension, arena);
        SplitProduct<T>.Copy(basis, arena).TransposeTo(transposed);
        SplitProduct<T>.Add(rows, transposed, exact, arena);
        Matrix<T> points = SplitProduct<T>.Copy(exact, arena);
        Matrix<T> pulls = SplitProduct<T>.Take(Levels * anchors, width, arena);
        Matrix shrinks = arena.Take(Levels, count);
        double cost = Rank(exact, points, targets, pulls, shrinks);

        // A coordinate serves its own level and all the later ones, so their pulls are summed from the last.
        Matrix slopes = arena.TakeZeroed(count, dimension);
        for (int level = Levels - 1; level >= 0; level--)
        {
            (int first, int size) = Block(level);
            Matrix<T> sum = pulls.Slice(level * anchors, anchors, 0, candidates);
            for (int anchor = 0; level < Levels - 1 && anchor < anchors; anchor++)
            {
                Span<T> later = pulls[((level + 1) * anchors) + anchor][..candidates];
                TensorPrimitives.Add<T>(sum[anchor], later, sum[anchor]);
            }

            SplitProduct<T>.Add(
                sum, points.Slice(anchors, candidates, first, size), slopes.Slice(0, anchors, first, size), arena);
            SplitProduct<T>.AddTransposed(
                sum, points.Slice(0, anchors, first, size), slopes.Slice(anchors, candidates, first, size), arena);
            Vectors.AddScaled(shrinks[level], level < Levels - 1 ? 1 : 0, shrinks[Math.Min(level + 1, Levels - 1)]);
            for (int member = 0; member < count; member++)
            {
                Span<double> slope = slopes[member].Slice(first, size);
                Vectors.AddScaled(slope, -shrinks[level, member], exact[member].Slice(first, size));
            }
        }

        gradient.Clear();
        SplitProduct<T>.AddTransposed(SplitProduct<T>.Copy(slopes, arena), rows, gradient, arena);
        return cost;
    }

    public readonly bool TryHessian(Matrix basis, Matrix direction, Matrix result) => false;

    // A floor on the gaps keeps an anchor among near copies from being infinitely sharp.
    private static Matrix Sharpness(Matrix negated, Arena arena)
    {
        Matrix gaps = arena.Take(1, negated.Rows);
        for (int anchor = 0; anchor < negated.Rows; anchor++)
        {
            gaps[0, anchor] = negated[anchor][^1] - negated[anchor, Math.Min(Near, (negated.Columns + 1) / 2) - 1];
        }

        double floor = Math.Max(0.2 * Selection.Rank(arena.Copy(gaps).Span, negated.Rows / 2), Fall / MostSharpness);
        TensorPrimitives.Max<double>(gaps.Span, floor, gaps.Span);
        TensorPrimitives.Divide<double>(Fall, gaps.Span, gaps.Span);
        return gaps;
    }

    private readonly (int First, int Size) Block(int level) => level == 0
        ? (0, signature.Dimensions[0])
        : (signature.Dimensions[level - 1], signature.Dimensions[level] - signature.Dimensions[level - 1]);

    // An anchor's place among all those that can be drawn.
    private readonly int IndexOf(int anchor) =>
        members[anchor] < data.Corpus ? members[anchor] : corpusAnchors + members[anchor] - data.Corpus;

    private readonly Span<int> NearestOf(int index) => index < corpusAnchors
        ? corpusNear.Span.Slice(index * found, found)
        : queryNear.Span.Slice((index - corpusAnchors) * found, found);

    private void Offer(int row)
    {
        if (places[row] < 0)
        {
            members[anchors + (places[row] = candidates++)] = row;
        }
    }

    // The whole vectors' softmax, over the candidates that are among an anchor's nearest rows. Candidates that a label
    // or a match calls right share half of it.
    private readonly Matrix Targets(int width)
    {
        Matrix targets = arena.TakeZeroed(anchors, width);
        for (int anchor = 0; anchor < anchors; anchor++)
        {
            int index = IndexOf(anchor);
            ReadOnlySpan<int> near = NearestOf(index);
            double total = 0;
            for (int rank = 0; rank < found; rank++)
            {
                total += places[near[rank]] is >= 0 and int place ? targets[anchor, place] = shares[index, rank] : 0;
            }

            Vectors.Scale(targets[anchor], 1 / total);
        }
        Span<double> right = arena.Take(candidates);
        for (int anchor = 0; anchor < anchors; anchor++)
        {
            int row = members[anchor], label = data.Labels[row];
            int match = row >= data.Corpus && data.Matches.Count > 0 ? data.Matches[row - data.Corpus] : -1;
            for (int place = 0; (match >= 0 || label != UnitRows<T>.None) && place < candidates; place++)
            {
                int other = members[anchors + place];
                right[place] = (match >= 0 ? other == match : data.Labels[other] == label && other != row) ? 1 : 0;
            }

            if ((match >= 0 || label != UnitRows<T>.None) && right.Count(1.0) is > 0 and int count)
            {
                Vectors.AddScaled(targets[anchor][..candidates], 1.0 / count, right);
                Vectors.Scale(targets[anchor], 0.5);
            }
        }

        return targets;
    }

    // Each level's products add one block of coordinates to the last level's. A row's shrink is the derivative through
    // its length.
    private readonly double Rank(Matrix exact, Matrix<T> points, Matrix targets, Matrix<T> pulls, Matrix shrinks)
    {
        Matrix<T> byAxis = SplitProduct<T>.Take(exact.Columns, candidates, arena);
        points.Slice(anchors, candidates).TransposeTo(byAxis);
        Matrix products = arena.TakeZeroed(anchors, targets.Columns), along = arena.Take(1, anchors);
        Matrix factors = arena.TakeZeroed(2, Math.Max(anchors, targets.Columns));
        Span<double> squares = arena.Take(exact.Rows);
        squares.Fill(1e-24);
        double cost = 0;
        for (int level = 0; level < Levels; level++)
        {
            (int first, int size) = Block(level);
            SplitProduct<T>.Add(points.Slice(0, anchors, first, size), byAxis.Slice(first, size), products, arena);
            double scale = Math.Exp(logScales[0, level]), weight = signature.LevelWeights[level] / anchors;
            for (int member = 0; member < exact.Rows; member++)
            {
                squares[member] += Vectors.Dot(exact[member].Slice(first, size), exact[member].Slice(first, size));
                double inverse = 1 / Math.Sqrt(squares[member]);
                (member < anchors ? ref factors[0, member] : ref factors[1, member - anchors]) =
                    member < anchors ? scale * sharpness[0, IndexOf(member)] * inverse : inverse;
            }

            Matrix sums = new SoftRanking<T>
            {
                Products = products,
                AnchorFactors = factors.Slice(0, 1),
                CandidateFactors = factors.Slice(1, 1),
                Candidates = candidates,
                Own = own,
                Targets = targets,
                Pulls = pulls.Slice(level * anchors, anchors),
                Along = along,
                Weight = weight,
            }.Run(arena);
            cost += weight * sums[0, 0];
            scaleGradient[0, level] = TensorPrimitives.Sum<double>(along.Span);
            TensorPrimitives.Divide(along.Span, squares[..anchors], shrinks[level]);
            TensorPrimitives.Divide(
                sums[0].Slice(Simd.MaxLanes, candidates), squares[anchors..], shrinks[level][anchors..]);
        }

        return cost;
    }
}
