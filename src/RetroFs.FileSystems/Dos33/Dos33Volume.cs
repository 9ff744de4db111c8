using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>DOS 3.3, and DOS 3.2, which differs only in having 13 sectors to a track.</summary>
public sealed class Dos33Volume : IVolume
{
    private static readonly VolumeTraits DosTraits = new(VolumeFamily.Dos33) { CountsSectors = true, NameMask = 0x80 };

    private readonly DosDisk _disk;
    private readonly string? _obstacle;

    // All three hold until the next change.
    private List<DosFile>? _files;
    private Ownership? _ownership;
    private Room? _free;

    /// <param name="obstacle">Why it must not be written, apart from what the disk and the catalog say.</param>
    internal Dos33Volume(DosDisk disk, SectorAddress firstCatalogSector, string? obstacle = null)
    {
        (_disk, _obstacle) = (disk, obstacle);
        Catalog = new Catalog(disk, firstCatalogSector);
    }

    public IDisk Disk => _disk.Sectors;

    public VolumeTraits Traits => DosTraits;

    public string Format => _disk.Vtoc.Sectors == 13 ? "dos32" : "dos33";

    public string Description => _disk.Vtoc.Sectors == 13 ? "DOS 3.2" : "DOS 3.3";

    // CATALOG shows the volume in the address fields.
    public int? VolumeNumber => _disk.Sectors.AddressVolume ?? _disk.Vtoc.Volume;

    public VolumePart Part => DosHalves.PartOf(_disk.Sectors);

    public IReadOnlyList<HybridSystem> OtherSystems => ForeignDisks.SystemBeside(_disk) is { } system ? [system] : [];

    public string? ReadOnlyReason => Disk.ReadOnlyReason ?? Catalog.Fault ?? _obstacle ?? DosHalves.DoubtAbout(_disk.Sectors);

    public int UnitSize => IAppleDisk.SectorSize;

    public Room Capacity => new(_disk.Vtoc.Tracks * _disk.Vtoc.Sectors, Catalog.Slots);

    public Room Free =>
        _free ??= new Room(
            IsWritable(Vtoc.Address) ? _disk.Mapped.Count(Ownership.IsAllocatable) : 0, Catalog.FreeSlots(IsWritable).Count);

    public int StatedFreeUnits => _disk.Vtoc.CountFree();

    public IReadOnlyList<StoredFile> Files => LiveFiles;

    internal DosDisk DosDisk => _disk;

    internal Catalog Catalog { get; }

    internal List<DosFile> LiveFiles => _files ??= Catalog.LiveFiles();

    internal Ownership Ownership => _ownership ??= new Ownership(_disk, Catalog, LiveFiles);

    public IReadOnlyList<DeletedFile> FindDeleted() => DosRecovery.Find(this);

    public Room Measure(FileContent content) => new(FileWriter.Measure(content), 1);

    public Room Reclaimable(StoredFile file) =>
        new(((DosFile)file).Sectors.All.Count(address => Ownership.IsReusable((DosFile)file, address)), 1);

    public string? NameWarning(string name) =>
        name is not [>= '@' and < '\x80', ..] ? "DOS cannot open it from the prompt, where a name must start with a letter"
        : name.Contains(',') ? "DOS cannot open it from the prompt, where a comma ends the name"
        : null;

    public StoredFile Create(FileLabel label, FileContent content)
    {
        int slot = Catalog.FreeSlots(IsWritable) is [int first, ..]
            ? first
            : throw new DiskException(DiskError.CatalogFull, "the catalog is full");
        SectorAddress list = WriteContent(content, null);
        Catalog.MoveEndPast(slot, IsWritable);
        return Finish(
            slot, entry => (entry.FirstList, entry.Label, entry.SectorCount) = (list, label, FileWriter.Measure(content)));
    }

    public StoredFile Replace(StoredFile file, FileContent content)
    {
        SectorAddress list = WriteContent(content, (DosFile)file);
        return Finish(file.Slot, entry => (entry.FirstList, entry.SectorCount) = (list, FileWriter.Measure(content)));
    }

    public StoredFile Relabel(StoredFile file, FileLabel label)
    {
        bool wasHeading = ((DosFile)file).IsHeading;
        DosFile renamed = Finish(file.Slot, entry => entry.Label = label);
        // Under a plain name, what a heading points at would make it a damaged file.
        return wasHeading && !renamed.IsHeading ? Replace(file, default) : renamed;
    }

    public void Delete(StoredFile file)
    {
        new FileWriter(_disk, Ownership).Release((DosFile)file);
        Finish(file.Slot, entry => entry.Retire(CatalogEntry.Deleted));
    }

    public StoredFile Undelete(DeletedFile file)
    {
        if (file.Obstacle is not null)
        {
            throw new DiskException(DiskError.Damaged, file.Obstacle);
        }

        foreach (SectorAddress address in ((DosFile)file.File).Sectors.All)
        {
            _disk.Vtoc.SetFree(address, false);
        }

        return Finish(file.File.Slot, entry => entry.Undelete());
    }

    public VerifyReport Verify() => new DosVerifier(this).Run();

    public IReadOnlyList<Finding> Repair()
    {
        IReadOnlyList<Finding> mended = new DosRepair(this).Run();
        Forget();
        return mended;
    }

    public IReadOnlyList<IReadOnlyList<SectorUse>> MapSectors() => [.. _disk.Mapped.Select(UseOf).Chunk(_disk.Vtoc.Sectors)];

    public IReadOnlyList<string> ClassicCatalog(int user, bool wide)
    {
        IEnumerable<string> lines = LiveFiles.Select(file =>
            $"{(file.Label.IsLocked ? '*' : ' ')}{DosFileTypes.Of(file.Label.Type).Letter()} "
            + $"{CountOf(file):D3} {file.DisplayName}");
        return ["", $"DISK VOLUME {VolumeNumber:D3}", "", .. wide ? Columns.Of([.. lines], columns: 2, width: 40) : lines];

        // DOS prints only the low byte, so some programs leave junk in the high one.
        int CountOf(DosFile file) => file.StatedUnits > Capacity.Units ? (byte)file.StatedUnits : file.StatedUnits;
    }

    // A file may take in a catalog sector or the VTOC, and would change with it.
    internal bool IsWritable(SectorAddress address) => !Ownership.BelongsToReadableFile(address) && Disk.CanHoldData(address);

    internal bool IsBad(SectorAddress address) => Disk.Read(address, out _) switch
    {
        SectorStatus.Ok => false,
        SectorStatus.Filler => true,
        _ => !Disk.CanHoldData(address),
    };

    private SectorUse UseOf(SectorAddress address) =>
        IsBad(address) ? SectorUse.Bad
        : address == Vtoc.Address || Catalog.Sectors.Contains(address) ? SectorUse.Catalog
        : Ownership.OwnersOf(address) > 0 ? SectorUse.File
        : _disk.Vtoc.IsFree(address) && !Ownership.IsUnprotected(address) ? SectorUse.Free
        : address.Track < Dos33FileSystem.BootTracks ? SectorUse.System
        : SectorUse.Unowned;

    private SectorAddress WriteContent(FileContent content, DosFile? old) => FileWriter.ListsIn(content) <= SectorList.MostLists
        ? new FileWriter(_disk, Ownership).Write(content, old)
        : throw new DiskException(DiskError.FileTooLarge, "DOS 3.3 cannot number that many sectors");

    /// <summary>Writes the bitmap and the entry that end a change, and returns the entry's file.</summary>
    private DosFile Finish(int slot, Action<CatalogEntry> edit)
    {
        bool changesVtoc = !Disk.Require(Vtoc.Address).SequenceEqual(_disk.Vtoc.Bytes);
        if (Ownership.BelongsToReadableFile(Catalog.SectorOf(slot))
            || (changesVtoc && Ownership.BelongsToReadableFile(Vtoc.Address)))
        {
            throw new DiskException(
                DiskError.ReadOnly, "a file takes in part of the catalog, and would be changed with it; see retrofs verify");
        }

        Disk.Write(Vtoc.Address, _disk.Vtoc.Bytes);
        Catalog.Edit(slot, edit);
        Forget();
        return Catalog.FileAt(slot);
    }

    private void Forget()
    {
        _disk.ForgetLists();
        _files = null;
        _ownership = null;
        _free = null;
    }
}
