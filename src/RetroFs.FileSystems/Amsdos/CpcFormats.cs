using RetroFs.FileSystems.Cpm;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>The layouts that CPC, +3 and PCW discs have.</summary>
internal static class CpcFormats
{
    private const int K = 1024;

    public static CpmFormat Data { get; } = new("cpc-data", "AMSDOS DATA", 0xC1, 9, 40, 1, 0, K, 64);

    public static CpmFormat System { get; } = new("cpc-system", "AMSDOS SYSTEM", 0x41, 9, 40, 1, 2, K, 64);

    public static CpmFormat Ibm { get; } = new("cpc-ibm", "AMSDOS IBM", 0x01, 8, 40, 1, 1, K, 64);

    public static CpmFormat Plus3 =>
        field ??= new("plus3", "+3/PCW 180K", 0x01, 9, 40, 1, 1, K, 64) { Dialect = CpmDialect.Plus };

    public static CpmFormat RomdosD1 => field ??= new("romdos-d1", "ROMDOS D1", 0x01, 9, 80, 2, 0, 2 * K, 128);

    public static CpmFormat Vortex => field ??= new("vortex", "Vortex", 0x01, 9, 80, 2, 2, 4 * K, 128, EntrySpan: 4);

    /// <summary>The formats of the replacement ROMs that have sector ids of their own.</summary>
    public static CpmFormat[] Extended => field ??=
    [
        new("parados-41", "ParaDOS 41", 0x81, 10, 41, 1, 0, K, 64),
        new("parados-80", "ParaDOS 80", 0x91, 10, 80, 1, 0, 2 * K, 128, EntrySpan: 2),
        new("parados-40d", "ParaDOS 40D", 0xA1, 10, 40, 2, 0, 2 * K, 128, EntrySpan: 2),
        new("romdos-d2", "ROMDOS D2", 0x21, 9, 80, 2, 0, 2 * K, 256),
        new("romdos-d10", "ROMDOS D10", 0x11, 10, 80, 2, 0, 2 * K, 128),
        new("romdos-d20", "ROMDOS D20", 0x31, 10, 80, 2, 0, 2 * K, 256),
        new("romdos-d40", "ROMDOS D40", 0x51, 10, 40, 2, 0, 2 * K, 128),
        new("s-dos", "S-DOS", 0x71, 10, 80, 1, 0, 2 * K, 128),
    ];

    /// <summary>The layout that a +3 or PCW disc states in its first sector, or null if it states none that can be.</summary>
    public static CpmFormat? StatedIn(ReadOnlySpan<byte> boot)
    {
        if (boot is not [<= 3, var flags, > 0 and var tracks, >= 8 and <= 10 and var sectors, 2, <= 4 and var reserved,
            >= 3 and <= 4 and var shift, > 0 and <= 8 and var directory, ..]
            || (flags & 3) == 3)
        {
            return null;
        }

        int blockSize = CpmVolume.RecordSize << shift;
        CpmFormat kind = (flags & 3) == 0 ? Plus3 : Plus3 with { Name = "pcw-720", Title = "PCW 720K", Sides = 2 };
        CpmFormat stated = kind with
        {
            Tracks = tracks,
            Sectors = sectors,
            Reserved = reserved,
            BlockSize = blockSize,
            Entries = directory * blockSize / DirectoryEntry.Size,
            IsOutAndBack = (flags & 3) == 2,
        };
        // An entry's 16 bytes of block numbers must cover a whole number of extents.
        int span = blockSize * (stated.HasWideNumbers ? 8 : 16) / CpmFormat.ExtentSize;
        return span > 0 && stated.Blocks > directory ? stated with { EntrySpan = span } : null;
    }
}
