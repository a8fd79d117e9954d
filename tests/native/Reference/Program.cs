using FlagTrick.NativeReference;

switch (args)
{
    case ["mkl-path"]:
        Console.WriteLine(AppContext.GetData("TestMklPath"));
        return 0;
    case ["expect", string data, string folder]:
        using (var expected = new Expected(Path.Combine(folder, "expected.txt")))
        {
            var wine = new Wine(data, expected);
            ProblemCases.Write(wine, expected);
            ModelCases.Write(wine, expected, folder);
        }

        return 0;
    case ["generate", string folder]:
        GeneratedCases.Write(folder);
        return 0;
    case ["host", string library, string folder]:
        return TwoRuntimes.Agree(library, folder) ? 0 : 1;
    default:
        Console.Error.WriteLine("Usage: mkl-path | expect WINE.csv FOLDER | generate FOLDER | host LIBRARY FOLDER");
        return 2;
}
