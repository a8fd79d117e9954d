using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace FlagTrick;

/// <summary>Argument checks, whose messages name the argument, its value and what is allowed.</summary>
internal static class Require
{
    /// <summary>The asymmetry that rounding can leave in a float matrix, relative to its largest entry.</summary>
    private const double SingleSkew = 1e-5;

    /// <summary>The same for a double matrix.</summary>
    private const double DoubleSkew = 1e-10;

    private static FormattableString ForGaps =>
        $" For missing cells use {"MatrixCompletion":term}, {"OutlierDetector":term} or a predictor, which take them.";

    public static void InRange(
        long value, long least, long most, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (value < least || value > most)
        {
            bool isOpen = value < least && most >= int.MaxValue;
            OutOfRange(name, value, isOpen ? $"at least {least}" : (FormattableString)$"from {least} to {most}");
        }
    }

    public static void Positive(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value > 0 && double.IsFinite(value)))
        {
            OutOfRange(name, value, $"finite and above 0");
        }
    }

    public static void NotNegative(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value >= 0 && double.IsFinite(value)))
        {
            OutOfRange(name, value, $"finite and at least 0");
        }
    }

    public static void Probability(double value, [CallerArgumentExpression(nameof(value))] string name = "")
    {
        if (!(value is > 0 and < 1))
        {
            OutOfRange(name, value, $"above 0 and below 1");
        }
    }

    /// <summary>Unlike <c>ThrowIfNull</c>, it boxes no struct.</summary>
    public static T NotNull<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : allows ref struct => value is null ? throw new ArgumentNullException(name) : value;

    public static void Defined<T>(T value, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : struct, Enum
    {
        // Enum.IsDefined caches through a weak reference, so it allocates again after a collection.
        foreach (T known in Members<T>.Values)
        {
            if (Unsafe.BitCast<T, int>(known) == Unsafe.BitCast<T, int>(value))
            {
                return;
            }
        }

        OutOfRange(name, value, $"one of {Members<T>.Values}");
    }

    [MethodImpl(Hot.Inline)]
    public static void Length(int actual, long expected, string name, string meaning)
    {
        if (actual != expected)
        {
            Fail(actual, expected, name, meaning);
        }

        // Kept apart, so that the check costs a served row one comparison.
        static void Fail(int actual, long expected, string name, string meaning) =>
            throw Error(name, $"{name} has {actual} values, but must have {expected}: {meaning}.");
    }

    public static void Finite(ReadOnlySpan<double> values, [CallerArgumentExpression(nameof(values))] string name = "")
    {
        for (int index = 0; index < values.Length; index++)
        {
            if (!double.IsFinite(values[index]))
            {
                throw Error(name, $"{name} holds {values[index]} at index {index}; every value must be finite.");
            }
        }
    }

    public static void Finite(MatrixView matrix, string name, long firstRow = 0, bool allowMissing = false)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            Cutoff.CheckIfLarge(row % 64 == 63 ? 64L * matrix.Columns : 0);

            // The sum is quick to take, and is finite only if every cell is.
            StridedRows rows = matrix.Data;
            double sum = rows.IsSingle
                ? TensorPrimitives.Sum(rows.Row<float>(row))
                : TensorPrimitives.Sum(rows.Row<double>(row));
            bool isSound = double.IsFinite(sum) || (allowMissing && !(rows.IsSingle
                ? TensorPrimitives.IsInfinityAny(rows.Row<float>(row))
                : TensorPrimitives.IsInfinityAny(rows.Row<double>(row))));
            for (int column = 0; column < matrix.Columns && !isSound; column++)
            {
                double value = matrix.Data[row, column];
                if (!double.IsFinite(value) && !(allowMissing && double.IsNaN(value)))
                {
                    FormattableString advice = double.IsNaN(value) && name == "samples" ? ForGaps : $"";
                    throw Error(
                        name,
                        $"{name} holds {value} at row {firstRow + row}, column {column}; every value must be finite.{advice}"
                    );
                }
            }
        }
    }

    /// <summary>Square of this order, finite, and symmetric to the rounding of its type.</summary>
    /// <returns>The largest absolute entry.</returns>
    public static double Symmetric(MatrixView matrix, int order, string name, bool allowNegative = true)
    {
        if (matrix.Rows != order || matrix.Columns != order)
        {
            throw Error(name, $"{name} is {matrix.Rows} x {matrix.Columns}, but must be {order} x {order}.");
        }

        if (order == 0)
        {
            throw Error(name, $"{name} has no rows.");
        }

        SymmetryReport report = SymmetryReport.Of(matrix.Data);
        if (!double.IsFinite(report.Largest))
        {
            Finite(matrix, name);
        }

        (int row, int column) = report.MostSkewed;
        if (!(report.Skew <= report.Largest * (matrix.Data.IsSingle ? SingleSkew : DoubleSkew)))
        {
            throw Error(
                name,
                $"{name} is not symmetric: it holds {matrix[row, column]} at row {row}, column {column}, but {matrix[column, row]} at row {column}, column {row}."
            );
        }

        (row, column) = report.Lowest;
        return allowNegative || matrix[row, column] >= 0
            ? report.Largest
            : throw Error(
                name, $"{name} holds {matrix[row, column]} at row {row}, column {column}; no value may be negative.");
    }

    /// <summary>An error about an argument. <see cref="FlagMessage.Create"/> says which words become terms.</summary>
    public static ArgumentException Error(string name, FormattableString text)
    {
        var message = FlagMessage.Create(name, text);
        return message.AttachTo(new ArgumentException(message.ToString(), name));
    }

    [DoesNotReturn]
    public static void OutOfRange(string name, object value, FormattableString allowed)
    {
        var message = FlagMessage.Create(name, $"{name} is {value}, but must be {allowed}.");
        throw message.AttachTo(
            new ArgumentOutOfRangeException(message.Subject is null ? null : name, message.ToString()));
    }

    /// <summary>An error about memory, whose subject is the option that would avoid it.</summary>
    public static InsufficientMemoryException TooLarge(string? subject, FormattableString text)
    {
        var message = FlagMessage.Create(subject, text);
        return message.AttachTo(new InsufficientMemoryException(message.ToString()));
    }

    /// <summary>An error about something that this kind of model cannot do.</summary>
    public static NotSupportedException Unsupported(FormattableString text)
    {
        var message = FlagMessage.Create(null, text);
        return message.AttachTo(new NotSupportedException(message.ToString()));
    }

    private static class Members<T>
        where T : struct, Enum
    {
        public static readonly T[] Values = Enum.GetValues<T>();
    }
}
