// Prints the median seconds of the solve that bench.cpp times, and its objective.
using System.Diagnostics;
using FlagTrick;

string[] lines = File.ReadAllLines(args[0])[1..];
double[] values = [.. lines.SelectMany(line => line.Split(',')[..^1]).Select(double.Parse)];
var rows = new MatrixView(values, lines.Length, values.Length / lines.Length);
var signature = new Signature(rows.Columns, [1, 2, 5, 10]);
double[] basis = new double[signature.BasisLength];
double[] center = new double[rows.Columns];
using var workspace = new Workspace();
Centers.GeometricMedian(rows, center, workspace);
var samples = new Samples(rows) { Center = center };

// Long enough for the JIT to reach its last tier.
for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 2;)
{
    RobustProblem.Solve(samples, signature, basis, workspace);
}

double[] seconds = new double[201];
SolveResult result = default;
for (int round = 0; round < seconds.Length; round++)
{
    long start = Stopwatch.GetTimestamp();
    result = RobustProblem.Solve(samples, signature, basis, workspace);
    seconds[round] = Stopwatch.GetElapsedTime(start).TotalSeconds;
}

Array.Sort(seconds);
Console.WriteLine($"{seconds[seconds.Length / 2]} {result.Objective}");
