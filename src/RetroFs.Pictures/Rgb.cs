using System.Numerics;

namespace RetroFs.Pictures;

public readonly record struct Rgb(byte Red, byte Green, byte Blue)
{
    // An editor that manages colours may move each value by a few steps in a picture that nobody touched.
    private const int Tolerance = 6;

    /// <param name="hex">As 0xRRGGBB.</param>
    public static Rgb Of(int hex) => new((byte)(hex >> 16), (byte)(hex >> 8), (byte)hex);

    internal bool IsLike(Rgb other) =>
        Math.Abs(Red - other.Red) <= Tolerance && Math.Abs(Green - other.Green) <= Tolerance
        && Math.Abs(Blue - other.Blue) <= Tolerance;

    internal Vector3 ToVector() => new(Red, Green, Blue);
}
