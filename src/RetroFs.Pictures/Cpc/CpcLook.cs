namespace RetroFs.Pictures.Cpc;

/// <summary>The mode and inks that a CPC screen is shown in, which its pixels do not tell.</summary>
public sealed class CpcLook
{
    public const int Pens = 16, LastMode = 2, LastInk = 26;

    /// <summary>As bytes it is the mode and then each pen's ink, as ConvImgCpc stores them.</summary>
    public const int Length = 1 + Pens;

    private const int OcpPensOffset = 3, OcpPenLength = 12, HardwareMask = 0x1F;

    private readonly byte[] _bytes;

    internal CpcLook(int mode, ReadOnlySpan<byte> firstInks) =>
        _bytes = [(byte)mode, .. firstInks, .. DefaultInks[firstInks.Length..]];

    public int Mode => _bytes[0];

    /// <summary>The firmware's number for the ink of each pen.</summary>
    public ReadOnlySpan<byte> Inks => _bytes.AsSpan(1);

    public ReadOnlySpan<byte> Bytes => _bytes;

    /// <summary>As the machine starts. The last two pens flash, and these are their first colours.</summary>
    internal static ReadOnlySpan<byte> DefaultInks => [1, 24, 20, 6, 26, 0, 2, 8, 10, 12, 14, 16, 18, 22, 1, 16];

    /// <summary>The firmware's ink for each of the gate array's 32 colours.</summary>
    private static ReadOnlySpan<byte> InkOfHardware =>
        [13, 13, 19, 25, 1, 7, 10, 16, 7, 25, 24, 26, 6, 8, 15, 17, 1, 19, 18, 20, 0, 2, 9, 11, 4, 22, 21, 23, 3, 5, 12, 14];

    /// <summary>Null unless the bytes start with a mode and an ink for each pen that it has.</summary>
    public static CpcLook? Parse(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < Length || bytes[0] > LastMode)
        {
            return null;
        }

        ReadOnlySpan<byte> inks = bytes.Slice(1, CpcMemory.PensOf(bytes[0]));
        return inks.ContainsAnyExceptInRange((byte)0, (byte)LastInk) ? null : new CpcLook(bytes[0], inks);
    }

    /// <summary>From the data of an OCP Art Studio palette, or null. Of a pen's 12 animated colours, the first counts.</summary>
    public static CpcLook? FromPalette(ReadOnlySpan<byte> palette)
    {
        if (palette.Length < OcpPensOffset + Pens * OcpPenLength || palette[0] > LastMode)
        {
            return null;
        }

        Span<byte> inks = stackalloc byte[Pens];
        for (int pen = 0; pen < Pens; pen++)
        {
            inks[pen] = InkOfHardware[palette[OcpPensOffset + pen * OcpPenLength] & HardwareMask];
        }

        return new CpcLook(palette[0], inks);
    }

    /// <summary>Whether the mode is the same, and the ink of each pen that it has.</summary>
    public bool IsLike(CpcLook other) => Mode == other.Mode && Inks.StartsWith(other.Inks[..CpcMemory.PensOf(Mode)]);

    /// <summary>An ink's number is nine times its green, three times its red, and its blue, each off, half or full.</summary>
    internal static Rgb ColourOf(int ink)
    {
        ReadOnlySpan<byte> levels = [0x00, 0x80, 0xFF];
        return new Rgb(levels[ink / 3 % 3], levels[ink / 9], levels[ink % 3]);
    }

    /// <summary>The colours of the pens that the mode has.</summary>
    internal Rgb[] ToPalette() => Array.ConvertAll(Inks[..CpcMemory.PensOf(Mode)].ToArray(), ink => ColourOf(ink));
}
