namespace RetroFs.Pictures.Apple;

/// <summary>How the dots of a line make colours. A dot's colour comes from a window of its neighbours.</summary>
/// <remarks>A window has the dot to the left as its highest bit, and the last that it looks ahead to as its lowest.</remarks>
internal abstract class DotModel
{
    /// <summary>They are a byte's low bits, leftmost in bit 0.</summary>
    public const int DotsPerByte = 7;

    public abstract int LineBytes { get; }

    /// <summary>The dots to the right that are in a window.</summary>
    public abstract int Lookahead { get; }

    /// <summary>The sets of colours from which a byte's high bit chooses: 2, or 1 if that bit means nothing.</summary>
    public abstract int Sets { get; }

    public abstract Rgb[] Palette { get; }

    public int Dots => LineBytes * DotsPerByte;

    public int WindowMask => (1 << Lookahead + 2) - 1;

    /// <summary>A dot of a line, which is off beyond its end.</summary>
    public static int DotOf(ReadOnlySpan<byte> line, int dot) =>
        dot < line.Length * DotsPerByte ? line[dot / DotsPerByte] >> dot % DotsPerByte & 1 : 0;

    public int SetOf(ReadOnlySpan<byte> line, int dot) => (line[dot / DotsPerByte] >> DotsPerByte) % Sets;

    /// <summary>An index in <see cref="Palette"/>.</summary>
    public abstract int ColourOf(int dot, int window, int set);

    public void Render(ReadOnlySpan<byte> line, Span<byte> colours)
    {
        for (int newest = 0, window = 0; newest < Dots + Lookahead; newest++)
        {
            window = (window << 1 | DotOf(line, newest)) & WindowMask;
            if (newest - Lookahead is >= 0 and int dot)
            {
                colours[dot] = (byte)ColourOf(dot, window, SetOf(line, dot));
            }
        }
    }
}

/// <summary>Two lit dots side by side are white. A lone one has its column's colour, which also fills a gap of one dot.</summary>
internal sealed class HiResDots : DotModel
{
    private const int Black = 0, White = 1, FirstHue = 2;

    public override int LineBytes => 40;

    public override int Lookahead => 1;

    public override int Sets => 2;

    /// <summary>Black and white, then violet and green, then blue and orange, for even and odd columns.</summary>
    public override Rgb[] Palette { get; } =
        [Rgb.Of(0x000000), Rgb.Of(0xFFFFFF), Rgb.Of(0xDD3CF0), Rgb.Of(0x22C30F), Rgb.Of(0x1996FF), Rgb.Of(0xF06910)];

    public override int ColourOf(int dot, int window, int set) => window switch
    {
        0b011 or 0b110 or 0b111 => White,
        0b010 => FirstHue + 2 * set + dot % 2,
        0b101 => FirstHue + 2 * set + (dot + 1) % 2,
        _ => Black,
    };
}

/// <summary>Any four dots side by side are one cycle of the colour signal, and spell one of the 16 lo-res colours.</summary>
internal sealed class DoubleHiResDots : DotModel
{
    private const int Cycle = 4;

    public override int LineBytes => 80;

    public override int Lookahead => 2;

    public override int Sets => 1;

    public override Rgb[] Palette { get; } =
    [
        Rgb.Of(0x000000), Rgb.Of(0xB01848), Rgb.Of(0x3428C8), Rgb.Of(0xDD3CF0),
        Rgb.Of(0x00703C), Rgb.Of(0x787878), Rgb.Of(0x1996FF), Rgb.Of(0xB4AAFF),
        Rgb.Of(0x5A5000), Rgb.Of(0xF06910), Rgb.Of(0x909090), Rgb.Of(0xFF96C3),
        Rgb.Of(0x22C30F), Rgb.Of(0xD2DC37), Rgb.Of(0x5AF0B4), Rgb.Of(0xFFFFFF),
    ];

    public override int ColourOf(int dot, int window, int set)
    {
        int colour = 0;
        for (int bit = 0; bit < Cycle; bit++)
        {
            // Column 0 is bit 1 of the colour's number: double hi-res starts a quarter of a cycle before lo-res.
            int column = dot + Lookahead - bit;
            colour |= (window >> bit & 1) << (column + 1) % Cycle;
        }

        return colour;
    }
}
