namespace RetroFs.Pictures;

/// <summary>A picture from the host: upright, and with whatever was transparent laid on black.</summary>
/// <param name="Pixels">Row by row from the top.</param>
/// <param name="IsReduced">The file was far larger, and each of these pixels is the mean of several.</param>
public sealed record Raster(int Width, int Height, Rgb[] Pixels, bool IsReduced = false)
{
    public static Raster Black => new(1, 1, [default]);

    public Rgb this[int x, int y] => Pixels[y * Width + x];
}
