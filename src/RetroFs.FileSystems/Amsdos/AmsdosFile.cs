using RetroFs.Disks;
using RetroFs.Disks.Cpc;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>A file as its directory entries describe it at the time it was made.</summary>
internal sealed class AmsdosFile : StoredFile
{
    private const int RecordSize = AmsdosVolume.RecordSize, SectorSize = ICpcDisk.SectorSize;

    private readonly DiscDirectory _directory;

    public AmsdosFile(DiscDirectory directory, List<DirectoryEntry> entries)
    {
        _directory = directory;
        entries.Sort(static (one, other) => one.Extent != other.Extent ? one.Extent - other.Extent : one.Slot - other.Slot);
        (Entries, Label) = (entries, entries[0].Label);
        DiscFormat format = directory.Format;
        for (int position = 0; position < entries.Count; position++)
        {
            DirectoryEntry entry = entries[position];
            int records = Math.Min(entry.Records, format.EntrySpan * DiscFormat.ExtentRecords);
            int needed = (records * RecordSize + format.BlockSize - 1) / format.BlockSize;
            Damage ??= FaultIn(entry, position, needed);
            Length += records * RecordSize;
            for (int index = 0; index < entry.Pointers; index++)
            {
                StatedUnits += entry.Pointer(index) == 0 ? 0 : 1;
            }

            for (int index = 0; index < needed; index++)
            {
                Blocks.Add(entry.Block(index));
            }
        }

        LastRecordBytes = entries[^1].LastRecordBytes is > 0 and < RecordSize and int used && Length > 0 ? used : 0;
    }

    public override int Slot => Entries[0].Slot;

    public override FileLabel Label { get; }

    public override string DisplayName => ControlPictures.Show(
        Label.Name.AsSpan(DirectoryEntry.StemLength).TrimEnd(' ') is { IsEmpty: false } extension
            ? $"{Stem}.{extension}"
            : Stem.ToString());

    public override int StatedUnits { get; }

    public override string? Damage { get; }

    public override int Length { get; }

    public override int LastRecordBytes { get; }

    /// <summary>In the order of their extents.</summary>
    public List<DirectoryEntry> Entries { get; }

    /// <summary>The blocks that its records need. An entry may point at more.</summary>
    public List<int> Blocks { get; } = [];

    public int SectorCount => (Length + SectorSize - 1) / SectorSize;

    public AmsdosHeader? Header =>
        Damage is null && Length > 0 && _directory.Disk.Read(AddressOf(0), out ReadOnlySpan<byte> data) == SectorStatus.Ok
            ? AmsdosHeader.Parse(data)
            : null;

    private ReadOnlySpan<char> Stem => Label.Name.AsSpan(0, DirectoryEntry.StemLength).TrimEnd(' ');

    /// <summary>Where the nth sector of an undamaged file lies.</summary>
    public SectorAddress AddressOf(int sector) =>
        _directory.Format.AddressOf(
            Blocks[sector / _directory.Format.SectorsPerBlock], sector % _directory.Format.SectorsPerBlock);

    public override void Read(int offset, Span<byte> destination)
    {
        if (Damage is not null)
        {
            throw new DiskException(DiskError.Damaged, Damage);
        }

        while (!destination.IsEmpty)
        {
            (int sector, int start) = Math.DivRem(offset, SectorSize);
            int count = Math.Min(destination.Length, SectorSize - start);
            _directory.Disk.Require(AddressOf(sector)).Slice(start, count).CopyTo(destination);
            offset += count;
            destination = destination[count..];
        }
    }

    private string? FaultIn(DirectoryEntry entry, int position, int neededBlocks)
    {
        // Catalogue art and LocoScript give empty entries any extent number, and they hold nothing to lose.
        if (entry.RecordCount == 0 && entry.Pointer(0) == 0)
        {
            return null;
        }

        for (int index = 0; index < neededBlocks; index++)
        {
            if (entry.Block(index) == 0)
            {
                return $"its extent {entry.Extent} has fewer blocks than its records need";
            }
        }

        int span = _directory.Format.EntrySpan;
        return entry.RecordCount > DiscFormat.ExtentRecords
            ? $"its extent {entry.Extent} claims {entry.RecordCount} records, where 128 fit"
            : entry.Position > position ? $"its extent {position * span} is missing"
            : entry.Position < position ? $"it has extent {entry.Extent} twice"
            : Length != position * span * DiscFormat.ExtentSize ? $"the extent before its extent {entry.Extent} is not full"
            : null;
    }
}
