using RetroFs.Disks;

namespace RetroFs.FileSystems.Cpm;

/// <summary>Reads a file whose extents are broken. Each extent states its place, so what is left lands where it was.</summary>
internal sealed class CpmSalvage
{
    private const int RecordSize = CpmVolume.RecordSize;

    private readonly CpmDirectory _directory;
    private readonly CpmFormat _format;
    private readonly Dictionary<int, DirectoryEntry> _byPosition = [];
    private readonly string? _lostEnd;

    public CpmSalvage(CpmDirectory directory, CpmFile file)
    {
        _directory = directory;
        _format = directory.Format;
        foreach (DirectoryEntry entry in file.Entries)
        {
            // Of two entries for one place, the machine finds the first.
            if (!entry.IsWithinReach || !_byPosition.TryAdd(entry.Position, entry))
            {
                _lostEnd ??= $"directory entry {entry.Slot} is left out: its extent {entry.Extent} has no place in the file";
            }
        }

        if (_byPosition.Count > 0 && Last.RecordCount > CpmFormat.ExtentRecords)
        {
            _lostEnd ??= $"its extent {Last.Extent} claims {Last.RecordCount} records, so where it ends is not known";
        }
    }

    private int EntryRecords => _format.EntrySpan * CpmFormat.ExtentRecords;

    private DirectoryEntry Last => _byPosition[_byPosition.Keys.Max()];

    public Salvage Run()
    {
        int records = _byPosition.Count == 0 ? 0 : Last.Position * EntryRecords + RecordsOf(Last);
        return Salvage.Collect(records * RecordSize, RecordSize, ReadRecord, _lostEnd);
    }

    private int RecordsOf(DirectoryEntry entry) => entry.RecordCount <= CpmFormat.ExtentRecords
        ? entry.Records
        : Math.Min(entry.BlockNumbers().Length * _format.BlockSize / RecordSize, EntryRecords);

    private void ReadRecord(int offset, Span<byte> record)
    {
        (int position, int start) = Math.DivRem(offset, EntryRecords * RecordSize);
        if (!_byPosition.TryGetValue(position, out DirectoryEntry entry))
        {
            throw new DiskException(DiskError.Damaged, $"its extent {position * _format.EntrySpan} is missing");
        }

        (int index, int inBlock) = Math.DivRem(start, _format.BlockSize);
        if (entry.Block(index) == 0)
        {
            throw new DiskException(DiskError.Damaged, $"its extent {entry.Extent} has no block there");
        }

        (int sector, int inSector) = Math.DivRem(inBlock, _format.SectorSize);
        _directory.Disk.Require(_format.AddressOf(entry.Block(index), sector)).Slice(inSector, record.Length).CopyTo(record);
    }
}
