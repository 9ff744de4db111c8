namespace RetroFs.Disks.Cpc.Hfe;

/// <summary>Sizes and offsets of the HFE format, which holds the cells of each track.</summary>
internal static class HfeLayout
{
    /// <summary>The unit of all offsets. A track's block has half a block of side 0, and then half a block of side 1.</summary>
    public const int BlockSize = 512, HalfBlock = BlockSize / 2;

    public const int Revision = 8, Cylinders = 9, SideCount = 10, Encoding = 11, BitRate = 12, Rpm = 14, Interface = 16;
    public const int TrackList = 18, WriteAllowed = 20;

    /// <summary>Each cylinder has its first block, and the bytes of both sides together.</summary>
    public const int EntrySize = 4, EntryLength = 2;

    public static ReadOnlySpan<byte> Version1 => "HXCPICFE"u8;

    public static ReadOnlySpan<byte> Version3 => "HXCHFEV3"u8;

    public static bool HasSignature(ReadOnlySpan<byte> start) => start.StartsWith(Version1) || start.StartsWith(Version3);

    /// <summary>Where the nth byte of one side lies, from the start of its cylinder.</summary>
    public static int OffsetOf(int side, int place) => place / HalfBlock * BlockSize + side * HalfBlock + place % HalfBlock;

    public static int WholeBlocks(int length) => (length + BlockSize - 1) / BlockSize * BlockSize;
}
