namespace RetroFs.Pictures.Cpc;

/// <summary>Where the CPC keeps a pixel. Memory is eight blocks of 2K, each with 25 lines and 48 unused bytes.</summary>
internal static class CpcMemory
{
    public const int Length = 16384, Lines = 200, LineLength = 80;

    /// <summary>Where the last line ends.</summary>
    public const int ShownLength = Length - 48;

    private const int BlockLength = 2048;

    /// <summary>Where a byte has the bits of its first pixel's pen, lowest first. Each next pixel is one bit lower.</summary>
    private static ReadOnlySpan<byte> PenBits => [7, 3, 5, 1];

    public static int StartOf(int line) => line % 8 * BlockLength + line / 8 * LineLength;

    public static int ColumnsOf(int mode) => LineLength * PixelsPerByte(mode);

    public static int PensOf(int mode) => 1 << 8 / PixelsPerByte(mode);

    public static int PenAt(ReadOnlySpan<byte> memory, int mode, int column, int line)
    {
        (int place, int pixel) = Math.DivRem(column, PixelsPerByte(mode));
        int value = memory[StartOf(line) + place], pen = 0;
        for (int bit = 0; bit < 8 / PixelsPerByte(mode); bit++)
        {
            pen |= (value >> PenBits[bit] - pixel & 1) << bit;
        }

        return pen;
    }

    public static void Plot(Span<byte> memory, int mode, int column, int line, int pen)
    {
        (int place, int pixel) = Math.DivRem(column, PixelsPerByte(mode));
        ref byte value = ref memory[StartOf(line) + place];
        for (int bit = 0; bit < 8 / PixelsPerByte(mode); bit++)
        {
            int shift = PenBits[bit] - pixel;
            value = (byte)(value & ~(1 << shift) | (pen >> bit & 1) << shift);
        }
    }

    private static int PixelsPerByte(int mode) => 2 << mode;
}
