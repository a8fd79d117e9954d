namespace FlagTrick.Learning.Tests.Prediction;

public class LabelTests
{
    [Fact]
    public void LabelsThatCompareEqualAreOneClass()
    {
        double[,] rows = new Random(1).Gaussian(12, 3);
        Tag[] same = [.. Enumerable.Range(0, 12).Select(row => new Tag(0, row))];
        Expect.Refused("only one class", () => ClassLabels.Encode<Tag>(rows, same, out _));
        Tag[] two = [.. Enumerable.Range(0, 12).Select(row => new Tag(row % 2, row))];
        Assert.Equal(two.Select(tag => tag.Class), ClassLabels.Encode<Tag>(rows, two, out _));
    }

    [Fact]
    public void LabelsThatTheirTextCannotRestoreAreNotSaved()
    {
        double[,] rows = new Random(2).Classes(12, 3, 2, out int[] labels);
        FlagClassifier<TimeOnly> classifier = FlagClassifier.Fit<TimeOnly>(
            rows, [.. labels.Select(label => new TimeOnly(9, 30, label))]);
        Expect.Refused<NotSupportedException>("09:30", () => Fits.Bytes(classifier.Save));
    }

    private sealed record Tag(int Class, int Row) : IComparable<Tag>
    {
        public int CompareTo(Tag? other) => Class.CompareTo(other!.Class);
    }
}
