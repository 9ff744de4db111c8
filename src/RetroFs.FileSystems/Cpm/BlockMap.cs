using RetroFs.Disks;

namespace RetroFs.FileSystems.Cpm;

/// <summary>Which blocks the directory points at. The disc has no map of its own.</summary>
internal sealed class BlockMap
{
    private readonly CpmDirectory _directory;
    private readonly CpmFormat _format;

    // How many pointers name each block. A number on real discs may pass the nominal end.
    private readonly ushort[] _pointers;

    public BlockMap(CpmDirectory directory)
    {
        (_directory, _format) = (directory, directory.Format);
        _pointers = new ushort[_format.HasWideNumbers ? ushort.MaxValue + 1 : byte.MaxValue + 1];
        _pointers.AsSpan(0, _format.DirectoryBlocks).Fill(1);
        for (int slot = 0; slot < _format.Entries; slot++)
        {
            DirectoryEntry entry = directory[slot];
            bool ownsBlocks = _format.OwnsBlocks(entry.User);
            for (int index = 0; ownsBlocks && index < entry.Pointers; index++)
            {
                _pointers[entry.Pointer(index)]++;
            }
        }
    }

    public int StatedFree => _pointers.AsSpan(0, _format.Blocks).Count((ushort)0);

    /// <summary>The free blocks inside the nominal disc whose sectors are all sound.</summary>
    public IEnumerable<int> Allocatable =>
        Enumerable.Range(0, _format.Blocks).Where(block => !IsUsed(block) && CanHoldData(block));

    public bool IsUsed(int block) => _pointers[block] != 0;

    public bool IsShared(int block) => _pointers[block] > 1;

    /// <summary>Whether these entries alone keep new files from a block that holds data.</summary>
    public bool IsGuardedBy(List<DirectoryEntry> entries, int block) =>
        block < _format.Blocks && _pointers[block] == entries.Sum(entry => entry.BlockNumbers().Count(block))
        && CanHoldData(block) && !IsBlank(block);

    /// <summary>Whether the one file that points at the block may write over it.</summary>
    public bool IsReusable(int block) =>
        block != 0 && !IsShared(block) && !(_format.WrapsRound && block >= _format.Blocks) && CanHoldData(block);

    /// <summary>Whether it holds only what formatting left.</summary>
    public bool IsBlank(int block) => Sectors(block).All(_directory.IsUnwritten);

    /// <summary>The blocks that deleted entries point at.</summary>
    public HashSet<int> OfDeletedFiles() =>
    [
        .. _directory.Entries.Where(entry => entry is { User: DirectoryEntry.Unused, IsBlank: false })
            .SelectMany(entry => entry.BlockNumbers()),
    ];

    /// <summary>
    /// Blank blocks, then those of deleted files, and last those with unexplained data, which may be a track loader.
    /// </summary>
    public IEnumerable<int> InOrderOfUse()
    {
        List<int> written = [];
        foreach (int block in Allocatable)
        {
            if (IsBlank(block))
            {
                yield return block;
            }
            else
            {
                written.Add(block);
            }
        }

        HashSet<int> deleted = OfDeletedFiles();
        foreach (int block in written.OrderBy(block => !deleted.Contains(block)))
        {
            yield return block;
        }
    }

    public IEnumerable<SectorAddress> Sectors(int block) =>
        Enumerable.Range(0, _format.SectorsPerBlock).Select(sector => _format.AddressOf(block, sector));

    private bool CanHoldData(int block)
    {
        for (int sector = 0; sector < _format.SectorsPerBlock; sector++)
        {
            if (!_directory.Disk.CanHoldData(_format.AddressOf(block, sector)))
            {
                return false;
            }
        }

        return true;
    }
}
