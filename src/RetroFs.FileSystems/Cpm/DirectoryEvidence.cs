namespace RetroFs.FileSystems.Cpm;

/// <summary>What the bytes in a directory's place say for and against the layout that put it there.</summary>
internal sealed class DirectoryEvidence
{
    private const int K = 1024, PointerBytes = 16;

    public DirectoryEvidence(CpmDirectory directory)
    {
        Directory = directory;
        for (int slot = 0; slot < directory.Format.Entries; slot++)
        {
            DirectoryEntry entry = directory[slot];
            if (entry.User <= CpmVolume.MaxUser)
            {
                WeighLive(entry);
            }
            else if (entry.User == DirectoryEntry.Unused)
            {
                Deleted += !entry.IsBlank && entry.HasPlainName && FitsFormat(entry) ? 1 : 0;
            }
            else
            {
                Junk += entry.User > DirectoryEntry.Stamps ? 1 : 0;
            }
        }
    }

    public CpmDirectory Directory { get; }

    /// <summary>Entries that no system writes, nor any artist, whose work shows only in user 0.</summary>
    public int Junk { get; private set; }

    /// <summary>Live entries that have just the blocks that their records need.</summary>
    public int Fitting { get; private set; }

    /// <summary>Deleted entries of which that is true.</summary>
    public int Deleted { get; }

    /// <summary>Whether anything shows that a directory lies here.</summary>
    public bool HasEntries => Fitting + Deleted > 0;

    /// <summary>Block sizes and widths of block numbers that CP/M allows on a floppy disk.</summary>
    private static (int Size, int Width)[] Countings => field ??= [(K, 1), (2 * K, 1), (2 * K, 2), (4 * K, 1), (4 * K, 2)];

    private CpmFormat Format => Directory.Format;

    private IEnumerable<DirectoryEntry> WithData =>
        Directory.Entries.Where(entry => entry is { User: <= CpmVolume.MaxUser, HasPlainName: true, Records: > 0 });

    /// <summary>Whether a fitting entry is long enough to rule out every other size of block.</summary>
    public bool ProvesBlockSize() => WithData.Any(entry => FitsFormat(entry) && !FitsOtherBlocks(entry));

    /// <summary>Whether an entry counts in blocks of another size, or points at no data while data lies elsewhere.</summary>
    public bool HasMisfits() => WithData.Any(entry => !FitsFormat(entry) && FitsOtherBlocks(entry))
        || (WithData.Any(entry => FitsFormat(entry) && Directory.IsUnwritten(Format.AddressOf(entry.Block(0), 0)))
            && HasUnexplainedData());

    private static bool Fits(DirectoryEntry entry, int blockSize, int width)
    {
        int span = PointerBytes / width * blockSize / CpmFormat.ExtentSize;
        int bytes = (entry.Extent % span * CpmFormat.ExtentRecords + entry.RecordCount) * CpmVolume.RecordSize;
        int pointers = (entry.PointerBytes.LastIndexOfAnyExcept((byte)0) + width) / width;
        return entry.RecordCount <= CpmFormat.ExtentRecords && pointers == (bytes + blockSize - 1) / blockSize
            && (width > 1 || !entry.PointerBytes[..pointers].Contains((byte)0));
    }

    private bool HasUnexplainedData()
    {
        var blocks = new BlockMap(Directory);
        return Enumerable.Range(0, Format.Blocks).Except(blocks.OfDeletedFiles())
            .Any(block => !blocks.IsUsed(block) && blocks.Sectors(block).Any(Directory.HoldsData));
    }

    private void WeighLive(DirectoryEntry entry)
    {
        if (FitsFormat(entry) && (entry.HasPlainName || entry.Records > 0))
        {
            Fitting++;
        }
        else if (entry is { User: > 0, HasPlainName: false } && !FitsFormat(entry))
        {
            Junk++;
        }
    }

    private bool FitsFormat(DirectoryEntry entry)
    {
        int needed = Format.BlocksFor(entry.Records);
        if (entry.RecordCount > CpmFormat.ExtentRecords || entry.BlockCount != needed || (needed > 0 && !entry.IsWithinReach))
        {
            return false;
        }

        for (int index = 0; index < needed; index++)
        {
            if (entry.Block(index) < Format.DirectoryBlocks)
            {
                return false;
            }
        }

        return true;
    }

    private bool FitsOtherBlocks(DirectoryEntry entry) => Array.Exists(
        Countings,
        other => other != (Format.BlockSize, Format.HasWideNumbers ? 2 : 1) && Fits(entry, other.Size, other.Width));
}
