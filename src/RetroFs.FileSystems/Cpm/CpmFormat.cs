using RetroFs.Disks;

namespace RetroFs.FileSystems.Cpm;

/// <summary>The layout of a CP/M disk, which the disk itself does not state.</summary>
/// <param name="Reserved">Tracks before the directory.</param>
/// <param name="EntrySpan">How many 16K extents one directory entry covers.</param>
internal sealed record CpmFormat(
    string Name, string Title, int FirstId, int Sectors, int Tracks, int Sides, int Reserved, int BlockSize, int Entries,
    int EntrySpan = 1)
{
    public const int ExtentRecords = 128, ExtentSize = ExtentRecords * CpmVolume.RecordSize;

    public CpmDialect Dialect { get; init; }

    public int SectorSize { get; init; } = 512;

    /// <summary>The number of each of a track's sectors, where they are not used in order.</summary>
    public byte[]? Skew { get; init; }

    /// <summary>The side on which a single-sided format lies.</summary>
    public int Side { get; init; }

    /// <summary>The second side runs from the last cylinder back to the first, where usually the sides alternate.</summary>
    public bool IsOutAndBack { get; init; }

    /// <summary>The blocks after the last are the reserved tracks.</summary>
    public bool WrapsRound { get; init; }

    public int SectorsPerBlock => BlockSize / SectorSize;

    public int Blocks => (Tracks * Sides - Reserved) * Sectors / SectorsPerBlock;

    public int DirectoryBlocks => Entries * DirectoryEntry.Size / BlockSize;

    public bool HasWideNumbers => Blocks > 256;

    public int BlocksPerEntry => EntrySpan * ExtentSize / BlockSize;

    public int BlocksFor(int records) => (records * CpmVolume.RecordSize + BlockSize - 1) / BlockSize;

    /// <summary>Whether the bytes 16 to 31 of an entry with this first byte are block numbers.</summary>
    public bool OwnsBlocks(byte user) => Dialect switch
    {
        CpmDialect.Plus => user <= CpmVolume.MaxUser,
        CpmDialect.Apple => user is not (DirectoryEntry.Unused or DirectoryEntry.DiskLabel or DirectoryEntry.Stamps),
        _ => user != DirectoryEntry.Unused,
    };

    /// <summary>
    /// The sector at this distance from the start of the directory. The reserved tracks lie at negative distances.
    /// </summary>
    public SectorAddress AddressOf(int logicalSector)
    {
        (int track, int place) = Math.DivRem(Reserved * Sectors + logicalSector, Sectors);
        int id = Skew is null ? FirstId + place : Skew[place];
        if (WrapsRound && track >= Tracks && track < Tracks + Reserved)
        {
            return new SectorAddress(track - Tracks, id);
        }

        if (!IsOutAndBack)
        {
            return new SectorAddress(track / Sides, id, Side + track % Sides);
        }

        return track < Tracks ? new SectorAddress(track, id) : new SectorAddress(2 * Tracks - 1 - track, id, Side: 1);
    }

    public SectorAddress AddressOf(int block, int sector) => AddressOf(block * SectorsPerBlock + sector);
}

/// <summary>Whose rules a directory follows where the systems differ.</summary>
internal enum CpmDialect
{
    /// <summary>Every entry that is not deleted owns blocks. Long files count extents past 31 in byte 12.</summary>
    Amsdos,
    /// <summary>CP/M 3: users above 15 are passwords, the label and dates. Long files count extents in byte 14.</summary>
    Plus,
    /// <summary>CP/M 2.2, whose user 31 reserves blocks, on a disk to which CP/M 3 may have added a label and dates.</summary>
    Apple,
}
