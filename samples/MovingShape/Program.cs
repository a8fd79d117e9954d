// Separates a moving disc from a background whose light changes. Each frame is a row, and the disc is its wrong cells.
// Usage: MovingShape [PICTURE.png]
using FlagTrick;
using MovingShape;

const int Frames = 120, Width = 64, Height = 48, Pixels = Width * Height;
var random = new Random(1);
double[] video = new double[Frames * Pixels];
bool[] isDisc = new bool[video.Length];
for (int cell = 0; cell < video.Length; cell++)
{
    (double time, int x, int y) = ((double)(cell / Pixels) / Frames, cell % Width, cell % Pixels / Width);
    double wall = ((x / 8) + (y / 8)) % 2 == 0 ? 0.45 : 0.3, daylight = 1 + (0.3 * Math.Sin(7 * time));
    double lamp = 0.35 * Math.Abs(Math.Sin(19 * time)) * Math.Exp(-double.Hypot(x - 50, y - 8) / 16);
    isDisc[cell] = double.Hypot(x - (Width * time), y - 24 - (15 * Math.Sin(11 * time))) < 6;
    video[cell] = (isDisc[cell] ? 0.03 : (wall * daylight) + lamp) + (0.01 * random.NextDouble());
}

FlagModel model = LowRankPlusSparse.Fit(new MatrixView(video, Frames, Pixels));
double[] background = new double[video.Length];
for (int frame = 0; frame < Frames; frame++)
{
    model.Repair(video.AsSpan(frame * Pixels, Pixels), background.AsSpan(frame * Pixels, Pixels));
}

double[] moving = [.. video.Zip(background, (seen, repaired) => seen == repaired ? 0.0 : 1)];
int wrong = moving.Zip(isDisc).Count(pair => pair.First > 0 != pair.Second);
Console.WriteLine(
    $"The background has rank {model.Signature.Dimension}; {wrong} of {video.Length} pixels are misjudged.");
if (args is [string path])
{
    // Six frames side by side: as seen, then their background, then what moved.
    const int Shown = 6, Gap = 2;
    double[][] bands = [video, background, moving];
    GrayPicture.Save(path, (Shown * (Width + Gap)) - Gap, (bands.Length * (Height + Gap)) - Gap, (across, down) =>
    {
        (int column, int x) = Math.DivRem(across, Width + Gap);
        (int band, int y) = Math.DivRem(down, Height + Gap);
        return x < Width && y < Height ? bands[band][((10 + (20 * column)) * Pixels) + (y * Width) + x] : 1;
    });
}

return wrong < video.Length / 1000 ? 0 : 1;
