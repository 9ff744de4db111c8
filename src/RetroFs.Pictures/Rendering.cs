namespace RetroFs.Pictures;

/// <summary>What a screen shows.</summary>
/// <param name="Indexes">A palette index for each pixel of each scan line.</param>
internal sealed record Rendering(Frame Frame, Rgb[] Palette, byte[] Indexes)
{
    public Rgb this[int x, int line] => Palette[Indexes[line * Frame.Width + x]];
}

/// <summary>What all renderings of one kind of screen have in common, which is enough to give the length of their PNG.</summary>
/// <param name="Lines">Scan lines. Each is two rows of pixels, which makes the pixels about square.</param>
/// <param name="Depth">The bits of a palette index: 4 or 8.</param>
/// <param name="VarietyBits">As bytes, a rendering's indexes take at most two to this power values, zero included.</param>
internal readonly record struct Frame(int Width, int Lines, int Depth, int VarietyBits)
{
    public const int RowsPerLine = 2;

    public int Height => Lines * RowsPerLine;
}
