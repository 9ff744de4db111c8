using RetroFs.Disks;

namespace RetroFs.FileSystems.Cpm.Apple;

/// <summary>
/// What a directory says of the sector order in which it was read. CP/M has no signature, and the first six of its eight
/// sectors are the same six in both orders.
/// </summary>
internal sealed class OrderEvidence
{
    private const int StampGroup = 4, OneSectorOfEntries = 8;

    public OrderEvidence(CpmDirectory directory)
    {
        Directory = directory;
        foreach (DirectoryEntry entry in directory.Entries)
        {
            if (!IsPossible(entry))
            {
                Impossible++;
            }
            else if (IsSound(entry))
            {
                Sound++;
            }
        }
    }

    public CpmDirectory Directory { get; }

    /// <summary>Entries that CP/M cannot have written.</summary>
    public int Impossible { get; }

    /// <summary>Entries of files, deleted ones included, that have just the blocks that their records need.</summary>
    public int Sound { get; }

    /// <summary>Whether this is a directory, perhaps a damaged one, and not other data.</summary>
    public bool IsDirectory => Sound > 0
        ? Impossible <= Math.Max(OneSectorOfEntries, Sound / 2)
        : Impossible == 0 && Directory.Fault is null && (IsBlank || HasLiveEntries);

    public bool IsBlank => Directory.Entries.All(entry => entry.IsBlank);

    private CpmFormat Format => Directory.Format;

    private bool HasLiveEntries => Directory.Entries.Any(entry => entry.User != DirectoryEntry.Unused);

    /// <summary>Sectors that were never written, where the directory or a file needs one that was.</summary>
    public int CountBlanks()
    {
        int perSector = Format.SectorSize / DirectoryEntry.Size;
        bool hasStamps = Directory[StampGroup - 1].User == DirectoryEntry.Stamps;
        // CP/M takes the first free entry, and its dates are in every sector.
        int lastUsed = hasStamps ? Format.Entries - 1 : Directory.Entries.Max(entry => entry.IsBlank ? 0 : entry.Slot);
        IEnumerable<SectorAddress> ofDirectory =
            Enumerable.Range(0, lastUsed / perSector + 1).Select(sector => Format.AddressOf(sector));
        IEnumerable<SectorAddress> ofFiles = Directory.Files(0, CpmVolume.MaxUser).Where(file => file.Damage is null)
            .SelectMany(file => Enumerable.Range(0, file.SectorCount).Select(file.AddressOf));
        return ofDirectory.Concat(ofFiles).Count(Directory.IsUnwritten);
    }

    private bool IsSound(DirectoryEntry entry) =>
        entry is { User: <= CpmVolume.MaxUser or DirectoryEntry.Unused, IsBlank: false, HasPlainName: true }
        && entry.BlockCount == Format.BlocksFor(entry.Records);

    private bool IsPossible(DirectoryEntry entry)
    {
        if (entry.User > DirectoryEntry.Reserving)
        {
            // The marks of the one label and of dates are a space and a !, which other data is full of.
            return entry.User switch
            {
                DirectoryEntry.DiskLabel => Directory.Entries.Take(entry.Slot).All(other => other.User != entry.User),
                DirectoryEntry.Stamps => entry.Slot % StampGroup == StampGroup - 1,
                _ => entry.User == DirectoryEntry.Unused,
            };
        }

        int blocks = Math.Max(Directory.Disk.Tracks, Format.Tracks) * Format.Sectors / Format.SectorsPerBlock;
        return entry.HasPlainName && entry.RecordCount <= CpmFormat.ExtentRecords
            && Array.TrueForAll(entry.BlockNumbers(), block => block < blocks);
    }
}
