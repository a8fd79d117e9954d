// Finds the odd row of a table, and shortens the rows to two coordinates.
open System
open FlagTrick

let random = Random 1

// The third feature is the sum of the first two, except in row 42.
let table =
    Array.init 200 (fun row ->
        let x, y = random.NextDouble(), random.NextDouble()
        [| x; y; (if row = 42 then 3.0 else x + y) |])

let rows () = MatrixView.CopyOf table
let detector = OutlierDetector.Fit(Samples(rows ()))
let oddest = detector.Score(rows ()) |> Array.indexed |> Array.maxBy snd |> fst
printfn $"Row {oddest} scores highest."

let model = NestedPca.Fit(Samples(rows ()), ReadOnlySpan [| 1; 2 |], FitOptions(Scale = Scaling.Standard))
let coordinates = model.Transform(ReadOnlySpan table[0])
printfn $"Row 0 lies at %A{coordinates}."

exit (if oddest = 42 && coordinates.Length = 2 then 0 else 1)
