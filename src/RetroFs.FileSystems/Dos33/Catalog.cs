using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>The chain of catalog sectors, as far as it can be followed.</summary>
internal sealed class Catalog
{
    private const int SectorSize = IAppleDisk.SectorSize;

    private readonly DosDisk _disk;
    private readonly List<SectorAddress> _sectors = new(15);
    private ILookup<SectorAddress, (int Slot, int Count)>? _countsByList;

    public Catalog(DosDisk disk, SectorAddress first)
    {
        _disk = disk;
        for (SectorAddress next = first; next.Track != 0;)
        {
            SectorStatus status = disk.Sectors.Read(next, out ReadOnlySpan<byte> data);
            Fault = !disk.Has(next) ? $"the catalog links to {next}, which is off the disk"
                : _sectors.Contains(next) || next == Vtoc.Address ? $"the catalog loops back to {next}"
                : status != SectorStatus.Ok ? $"the catalog cannot be read at {next}: {status.Describe()}"
                : null;
            if (Fault is not null)
            {
                FaultAt = next;
                break;
            }

            _sectors.Add(next);
            next = Link.In(data);
        }
    }

    public IReadOnlyList<SectorAddress> Sectors => _sectors;

    public string? Fault { get; }

    public SectorAddress? FaultAt { get; }

    public int Slots => _sectors.Count * CatalogEntry.PerSector;

    /// <summary>The first never-used slot, where DOS stops looking.</summary>
    public int End
    {
        get
        {
            int slot = 0;
            while (slot < Slots && TrackOf(slot) != CatalogEntry.NeverUsed)
            {
                slot++;
            }

            return slot;
        }
    }

    /// <summary>Whether it runs from the last sector of its track down to sector 1, as INIT leaves it.</summary>
    public bool IsStandard
    {
        get
        {
            int last = _disk.Vtoc.Sectors - 1, run = 0;
            while (run < _sectors.Count && _sectors[run] == new SectorAddress(Vtoc.CatalogTrack, last - run))
            {
                run++;
            }

            return run == last;
        }
    }

    public SectorAddress SectorOf(int slot) => _sectors[slot / CatalogEntry.PerSector];

    public byte TrackOf(int slot) => _disk.Sectors.Require(SectorOf(slot))[OffsetOf(slot)];

    public ReadOnlySpan<byte> BytesOf(int slot) =>
        _disk.Sectors.Require(SectorOf(slot)).Slice(OffsetOf(slot), CatalogEntry.Size);

    public DosFile FileAt(int slot)
    {
        Span<byte> copy = stackalloc byte[CatalogEntry.Size];
        BytesOf(slot).CopyTo(copy);
        return new DosFile(_disk, this, slot, new CatalogEntry(copy));
    }

    public List<DosFile> LiveFiles()
    {
        List<DosFile> files = [];
        for (int slot = 0; slot < Slots && TrackOf(slot) is not CatalogEntry.NeverUsed and byte track; slot++)
        {
            if (track < 0x80)
            {
                files.Add(FileAt(slot));
            }
        }

        return files;
    }

    /// <summary>
    /// Deleted and concealed entries. Past the end lies junk too, so there an entry counts only if its lists make sense.
    /// </summary>
    public IEnumerable<DosFile> UnlistedFiles()
    {
        int end = End;
        return Enumerable.Range(0, Slots).Where(slot => TrackOf(slot) >= (slot < end ? 0x80 : 1)).Select(FileAt)
            .Where(file => file.Slot < end || (file.Damage is null && !file.IsHeading));
    }

    /// <summary>The stated sector counts of the other live entries that name the same first list.</summary>
    public IEnumerable<int> CountsOfOthersAt(DosFile file)
    {
        _countsByList ??= LiveFiles().ToLookup(live => live.FirstList, live => (live.Slot, live.StatedUnits));
        return _countsByList[file.FirstList].Where(other => other.Slot != file.Slot).Select(other => other.Count);
    }

    public void Edit(int slot, Action<CatalogEntry> edit)
    {
        Span<byte> sector = stackalloc byte[SectorSize];
        _disk.Sectors.Require(SectorOf(slot)).CopyTo(sector);
        edit(new CatalogEntry(sector.Slice(OffsetOf(slot), CatalogEntry.Size)));
        _disk.Sectors.Write(SectorOf(slot), sector);
        _countsByList = null;
    }

    /// <summary>
    /// The slots that new files can take, in DOS's order. Using the catalog's end must move the end on, past no entry.
    /// </summary>
    /// <param name="isWritable">Whether a catalog sector may be changed.</param>
    public List<int> FreeSlots(Func<SectorAddress, bool> isWritable)
    {
        int end = End;
        List<int> free =
            [.. Enumerable.Range(0, end).Where(slot => TrackOf(slot) == CatalogEntry.Deleted && isWritable(SectorOf(slot)))];
        for (int slot = end, next; slot < Slots && isWritable(SectorOf(slot)); slot = next)
        {
            next = NextEnd(slot);
            if (next == Slots || TrackOf(next) == CatalogEntry.NeverUsed || isWritable(SectorOf(next)))
            {
                free.Add(slot);
            }
        }

        return free;
    }

    /// <summary>Before a never-used slot is filled, keeps whatever lies beyond it out of sight.</summary>
    /// <remarks>The entry that must become the new end moves to a later unused slot, if there is one.</remarks>
    public void MoveEndPast(int slot, Func<SectorAddress, bool> isWritable)
    {
        if (TrackOf(slot) == CatalogEntry.NeverUsed && NextEnd(slot) is var next && next < Slots
            && TrackOf(next) != CatalogEntry.NeverUsed)
        {
            byte[] hidden = [.. BytesOf(next)];
            int refuge = Enumerable.Range(next + 1, Slots - next - 1)
                .LastOrDefault(later => TrackOf(later) == CatalogEntry.NeverUsed && isWritable(SectorOf(later)));
            if (refuge > 0)
            {
                Edit(refuge, entry => entry.CopyFrom(hidden));
            }

            Edit(next, entry => entry.Retire(CatalogEntry.NeverUsed));
        }
    }

    private static int OffsetOf(int slot) => CatalogEntry.FirstOffset + slot % CatalogEntry.PerSector * CatalogEntry.Size;

    private int NextEnd(int slot)
    {
        do
        {
            slot++;
        }
        while (slot < Slots && FileAt(slot).IsConcealed);
        return slot;
    }
}
