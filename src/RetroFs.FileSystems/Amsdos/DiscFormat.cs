using RetroFs.Disks;
using RetroFs.Disks.Cpc;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>The layout of a CP/M-style disc, which the disc itself does not state.</summary>
/// <param name="Reserved">Tracks before the directory.</param>
/// <param name="EntrySpan">How many 16K extents one directory entry covers.</param>
internal sealed record DiscFormat(
    string Name, string Title, int FirstId, int Sectors, int Tracks, int Sides, int Reserved, int BlockSize, int Entries,
    int EntrySpan = 1)
{
    public const int ExtentRecords = 128, ExtentSize = ExtentRecords * AmsdosVolume.RecordSize;

    private const int K = 1024;

    public static DiscFormat Data { get; } = new("cpc-data", "AMSDOS DATA", 0xC1, 9, 40, 1, 0, K, 64);

    public static DiscFormat System { get; } = new("cpc-system", "AMSDOS SYSTEM", 0x41, 9, 40, 1, 2, K, 64);

    public static DiscFormat Ibm { get; } = new("cpc-ibm", "AMSDOS IBM", 0x01, 8, 40, 1, 1, K, 64);

    public static DiscFormat Plus3 { get; } = new("plus3", "+3/PCW 180K", 0x01, 9, 40, 1, 1, K, 64) { IsCpmPlus = true };

    public static DiscFormat Pcw720 { get; } = new("pcw-720", "PCW 720K", 0x01, 9, 80, 2, 1, 2 * K, 256) { IsCpmPlus = true };

    public static DiscFormat RomdosD1 { get; } = new("romdos-d1", "ROMDOS D1", 0x01, 9, 80, 2, 0, 2 * K, 128);

    /// <summary>The formats of the replacement ROMs that have sector ids of their own.</summary>
    public static DiscFormat[] Extended => field ??=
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

    /// <summary>
    /// Entries of users above 15 are labels, passwords and dates, and own no blocks. Long files count extents in byte 14.
    /// </summary>
    public bool IsCpmPlus { get; init; }

    /// <summary>The second side runs from the last cylinder back to the first, where usually the sides alternate.</summary>
    public bool IsOutAndBack { get; init; }

    public int SectorsPerBlock => BlockSize / ICpcDisk.SectorSize;

    public int Blocks => (Tracks * Sides - Reserved) * Sectors / SectorsPerBlock;

    public int DirectoryBlocks => Entries * DirectoryEntry.Size / BlockSize;

    public bool HasWideNumbers => Blocks > 256;

    public int BlocksPerEntry => EntrySpan * ExtentSize / BlockSize;

    /// <summary>Ids in the order in which they pass the head: every second one, except on IBM discs.</summary>
    public int[] TrackOrder =>
        [.. Enumerable.Range(0, Sectors)
            .Select(place => FirstId + (Sectors == 8 ? place : place / 2 + place % 2 * ((Sectors + 1) / 2)))];

    /// <summary>
    /// The sector at this distance from the start of the directory. The reserved tracks lie at negative distances.
    /// </summary>
    public SectorAddress AddressOf(int logicalSector)
    {
        (int track, int sector) = Math.DivRem(Reserved * Sectors + logicalSector, Sectors);
        return !IsOutAndBack ? new SectorAddress(track / Sides, FirstId + sector, track % Sides)
            : track < Tracks ? new SectorAddress(track, FirstId + sector)
            : new SectorAddress(2 * Tracks - 1 - track, FirstId + sector, Side: 1);
    }

    public SectorAddress AddressOf(int block, int sector) => AddressOf(block * SectorsPerBlock + sector);
}
