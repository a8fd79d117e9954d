using System.Globalization;

namespace FlagTrick.CApi;

/// <summary>One classifier under two sets of labels: integers for C, and the text that its file holds.</summary>
internal sealed class ClassifierHandle : Described<NativePredictorInfo>
{
    public ClassifierHandle(FlagClassifier<int> fitted)
    {
        Numbered = fitted;
        Named = new(fitted.Ensemble, Array.ConvertAll(fitted.Classes.ToArray(), Name));
    }

    public ClassifierHandle(FlagClassifier<string> loaded)
    {
        string[] names = loaded.Classes.ToArray();
        int[] numbers = Array.ConvertAll(names, Number);

        // Only labels that survive the round trip are integers: "01" and "1" are two classes.
        bool areIntegers = numbers.Select(Name).SequenceEqual(names);
        Numbered = new(loaded.Ensemble, areIntegers ? numbers : [.. Enumerable.Range(0, names.Length)]);
        Named = loaded;
    }

    public FlagClassifier<int> Numbered { get; }

    public FlagClassifier<string> Named { get; }

    public static ClassifierHandle Get(nint handle) => Handles.Get<ClassifierHandle>(handle, "classifier");

    protected override NativePredictorInfo Describe(Pinned pinned) =>
        new(Numbered.Weights, Numbered.Classes, Named.Classes, pinned);

    private static string Name(int label) => label.ToString(CultureInfo.InvariantCulture);

    private static int Number(string name) =>
        int.TryParse(name, CultureInfo.InvariantCulture, out int label) ? label : 0;
}
