using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Every seeded choice of rows that a fit makes. <see cref="SampleSizes"/> says how many it takes.</summary>
internal static class Sampler
{
    /// <summary>A stratified sample keeps at least this many rows of a group, if the group has them.</summary>
    private const int RowsForRareGroup = 64;

    /// <summary>Every row's index, as the fit's scratch.</summary>
    public static int[] All(int rows)
    {
        int[] indices = Recycler.Scratch<int>(rows);
        for (int row = 0; row < rows; row++)
        {
            indices[row] = row;
        }

        return indices;
    }

    /// <summary>The values at these indices, as the fit's scratch.</summary>
    public static T[] At<T>(ReadOnlySpan<T> values, ReadOnlySpan<int> indices)
        where T : unmanaged
    {
        T[] chosen = Recycler.Scratch<T>(indices.Length);
        for (int index = 0; index < chosen.Length; index++)
        {
            chosen[index] = values[indices[index]];
        }

        return chosen;
    }

    /// <summary>The indices of the rows in memory whose weight is not zero.</summary>
    public static int[] WithWeight(Samples samples)
    {
        int[] rows = Recycler.Scratch<int>(samples.Rows.Rows);
        int count = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            rows[count] = row;
            count += samples.Weights.IsEmpty || samples.Weights[row] > 0 ? 1 : 0;
        }

        return count == rows.Length ? rows : rows[..count];
    }

    /// <summary>A uniform subset of the rows' indices, in rising order, by selection sampling.</summary>
    public static int[] Subset(int rows, int count, long seed)
    {
        var random = new SplitMix(seed);
        int[] drawn = new int[count];
        for (int row = 0, taken = 0; taken < count; row++)
        {
            if (random.Next(rows - row) < count - taken)
            {
                drawn[taken++] = row;
            }
        }

        return drawn;
    }

    /// <summary>Up to a number of the rows' indices, in random order.</summary>
    public static int[] Shuffled(int rows, int most, long seed)
    {
        var random = new SplitMix(seed);
        int[] order = All(rows);
        int count = Math.Min(most, rows);
        for (int place = 0; place < count; place++)
        {
            int other = place + random.Next(rows - place);
            (order[place], order[other]) = (order[other], order[place]);
        }

        int[] chosen = Recycler.Scratch<int>(count);
        order.AsSpan(0, count).CopyTo(chosen);
        return chosen;
    }

    /// <summary>
    /// Chooses indices in time that does not depend on the number of rows. Stratified, each comes from its own equal
    /// run of the rows, at random so that no period in them can bias it. Otherwise each may be any row.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public static void Pick(int rows, Span<int> chosen, long seed, bool isStratified = true)
    {
        var random = new SplitMix(seed);
        double run = isStratified ? (double)rows / chosen.Length : rows;
        for (int index = 0; index < chosen.Length; index++)
        {
            chosen[index] = Math.Min((int)(((isStratified ? index : 0) + random.NextDouble()) * run), rows - 1);
        }
    }

    /// <summary>The rows if they are few, or else a stratified pick of them in the caller's arena scope.</summary>
    public static Matrix Spread(Matrix rows, int most, long seed, Arena arena)
    {
        if (rows.Rows <= most)
        {
            return rows;
        }

        Span<int> chosen = arena.TakeIntegers(most).Span;
        Pick(rows.Rows, chosen, seed);
        Matrix sample = arena.Take(most, rows.Columns);
        for (int row = 0; row < most; row++)
        {
            rows[chosen[row]].CopyTo(sample[row]);
        }

        return sample;
    }

    /// <summary>The rows of each label, in their order. The labels are below the bound.</summary>
    public static int[][] Groups(int[] rows, Func<int, int> labelOf, int bound)
    {
        int[] sizes = new int[bound];
        Array.ForEach(rows, row => sizes[labelOf(row)]++);
        int[][] groups = Array.ConvertAll(sizes, Recycler.Scratch<int>);
        foreach (int row in rows)
        {
            int label = labelOf(row);
            groups[label][^sizes[label]--] = row;
        }

        return groups;
    }

    /// <summary>About the same share of each group of rows, in rising order.</summary>
    /// <param name="groups">The indices of each group's rows.</param>
    /// <param name="share">The share to keep.</param>
    /// <param name="weights">Every row's weight. The kept rows' are raised, so that each group keeps its total.</param>
    /// <param name="seed">The seed.</param>
    public static int[] Stratified(IEnumerable<int[]> groups, double share, double[] weights, long seed) =>
    [
        .. groups.Where(group => group.Length > 0).SelectMany(group =>
        {
            int count = Math.Min(group.Length, Math.Max((int)(share * group.Length), RowsForRareGroup));
            int[] kept = Array.ConvertAll(Subset(group.Length, count, seed + group[0]), index => group[index]);
            double gain = group.Sum(row => weights[row]) / kept.Sum(row => weights[row]);
            Array.ForEach(kept, row => weights[row] = Math.Min(gain * weights[row], 1e100));
            return kept;
        }).Order(),
    ];

    /// <summary>
    /// Copies up to a number of the rows that have weight, in random order, by reservoir sampling in one pass.
    /// </summary>
    [MethodImpl(Hot.Kernel)]
    public static RowSample Copy(Samples samples, int most, long seed, Arena arena, bool checksValues = false)
    {
        var random = new SplitMix(seed);
        int room = samples.Source is null ? Math.Min(most, samples.Rows.Rows) : most;
        var sample = new RowSample(arena.Take(room, samples.Features), arena.Take(1, room));
        using Arena.Scope scope = arena.Open();
        Span<int> chosen = arena.TakeIntegers(room).Span;
        long seen = 0;
        foreach (RawBlock block in new BlockReader(samples))
        {
            if (checksValues)
            {
                Require.Finite(new MatrixView(block.Rows), nameof(samples), block.First, allowMissing: true);
            }

            // A slot is filled only once the block has settled which of its rows stays there.
            chosen.Fill(-1);
            for (int row = 0; row < block.Rows.Rows; row++)
            {
                if (block.Weights.IsEmpty || block.Weights[row] > 0)
                {
                    long slot = seen++ < room ? seen - 1 : (long)(random.NextDouble() * seen);
                    if (slot < room)
                    {
                        chosen[(int)slot] = row;
                    }
                }
            }

            for (int slot = 0; slot < room; slot++)
            {
                if (chosen[slot] >= 0)
                {
                    block.Rows.CopyRow(chosen[slot], sample.Rows[slot]);
                    sample.Weights[0, slot] = block.Weights.IsEmpty ? 1 : block.Weights[chosen[slot]];
                }
            }
        }

        sample = sample.Slice(0, (int)Math.Min(seen, room)) with { IsPartial = seen > room };
        for (int row = sample.Count - 1; row > 0; row--)
        {
            sample.Swap(row, random.Next(row + 1));
        }

        return sample.Count > 0 && sample.WeightSpan.ContainsAnyExcept(sample.Weights[0, 0])
            ? sample
            : sample with { Weights = default };
    }

    /// <summary>Chooses about a quota of the rows as they pass, without copying them.</summary>
    internal struct Thinning(Samples samples, int quota, long seed)
    {
        private readonly long lastRow = samples.Count - 1;
        private SplitMix random = new(seed);
        private bool hasChosen;

        public readonly int Quota => quota;

        /// <summary>Whether it has passed over a row that has weight.</summary>
        public bool IsPartial { get; private set; }

        /// <summary>The weight of a row and of those that it stands for, or 0 if it is passed over.</summary>
        public double Weigh(in RawBlock block, int row)
        {
            // A source's length is unknown, so its sample thins as it goes.
            long standsFor = 1 + (Math.Max(lastRow, block.First + row) / quota);
            double weight = standsFor * (block.Weights.IsEmpty ? 1 : block.Weights[row]);
            bool isChosen = weight > 0 && (standsFor == 1 || !hasChosen || random.NextDouble() * standsFor < 1);
            hasChosen |= isChosen;
            IsPartial |= weight > 0 && !isChosen;
            return isChosen ? weight : 0;
        }
    }
}
