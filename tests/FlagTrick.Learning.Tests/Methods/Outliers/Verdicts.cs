namespace FlagTrick.Learning.Tests.Methods.Outliers;

internal static class Verdicts
{
    public static int[] Ranked(this FlagModel model, double[,] rows)
    {
        double[] scores = model.Scores(rows);
        return [.. Enumerable.Range(0, scores.Length).OrderByDescending(row => scores[row])];
    }

    public static bool Flags(this FlagModel model, double[] row) => model.Score(row) > model.Threshold;

    public static double ShareFlagged(this FlagModel model, double[,] rows) =>
        model.Scores(rows).Average(score => score > model.Threshold ? 1.0 : 0);

    public static int Culprit(this FlagModel model, double[] row)
    {
        double[] shares = new double[row.Length];
        model.Explain(row, shares);
        Expect.Close(1, shares.Sum(), 1e-12);
        return Array.IndexOf(shares, shares.Max());
    }
}
