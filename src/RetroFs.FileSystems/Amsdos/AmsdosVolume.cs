using System.Buffers;
using RetroFs.Disks;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>AMSDOS, and the other CP/M directories found on CPC discs.</summary>
public sealed class AmsdosVolume : IVolume
{
    public const int RecordSize = 128;

    internal const int MaxUser = VolumeTraits.LastUser;

    private static readonly VolumeTraits AmsdosTraits =
        new(VolumeFamily.Amsdos) { HasHiddenBit = true, Folders = FolderKind.Users };

    private static readonly SearchValues<char> Typeable =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!\"#$&'+-@^`{}~");

    // All three hold until the next change.
    private List<AmsdosFile>? _files;
    private BlockMap? _blocks;
    private Room? _free;

    internal AmsdosVolume(DiscDirectory directory) => Directory = directory;

    public IDisk Disk => Directory.Disk;

    public VolumeTraits Traits => AmsdosTraits;

    public string Format => Layout.Name;

    public string Description => Layout.Title;

    public int? VolumeNumber => null;

    public string? ReadOnlyReason => Disk.ReadOnlyReason ?? Directory.Fault;

    public int UnitSize => Layout.BlockSize;

    public Room Capacity => new(Layout.Blocks, Layout.Entries);

    public Room Free => _free ??= new Room(Blocks.Allocatable.Count(), Writer.FreeSlots().Count());

    public int StatedFreeUnits => Blocks.StatedFree;

    public IReadOnlyList<StoredFile> Files => LiveFiles;

    public IReadOnlyList<StoredFolder> Folders => StoredFolder.Users;

    internal DiscDirectory Directory { get; }

    internal DiscFormat Layout => Directory.Format;

    internal List<AmsdosFile> LiveFiles => _files ??= Directory.Files(0, MaxUser);

    internal BlockMap Blocks => _blocks ??= new BlockMap(Directory);

    private AmsdosWriter Writer => new(this);

    public IReadOnlyList<DeletedFile> FindDeleted() => AmsdosRecovery.Find(this);

    public Room Measure(FileContent content)
    {
        int blocks = (content.Bytes.Length + UnitSize - 1) / UnitSize;
        return new Room(blocks, Math.Max((blocks + Layout.BlocksPerEntry - 1) / Layout.BlocksPerEntry, 1));
    }

    public Room Reclaimable(StoredFile file) =>
        new(Writer.ReusableBlocks((AmsdosFile)file).Count(block => block != 0), ((AmsdosFile)file).Entries.Count);

    public string? NameWarning(string name)
    {
        ReadOnlySpan<char> stem = name.AsSpan(0, DirectoryEntry.StemLength).TrimEnd(' ');
        ReadOnlySpan<char> extension = name.AsSpan(DirectoryEntry.StemLength).TrimEnd(' ');
        return stem.IsEmpty || stem.ContainsAnyExcept(Typeable) || extension.ContainsAnyExcept(Typeable)
            ? "AMSDOS cannot open it: a name has only capitals, digits and ! \" # $ & ' + - @ ^ ` { } ~"
            : null;
    }

    public StoredFile Create(FileLabel label, FileContent content)
    {
        byte[] head = [(byte)label.Folder, .. label.Name.Select(character => (byte)character)];
        List<DirectoryEntry> entries = Writer.Write(head, content, null);
        entries.ForEach(entry => entry.Relabel(default, label));
        return Finish(entries);
    }

    public StoredFile Replace(StoredFile file, FileContent content) =>
        Finish(Writer.Write([(byte)file.Label.Folder, .. Directory[file.Slot].RawName], content, (AmsdosFile)file));

    public StoredFile Relabel(StoredFile file, FileLabel label)
    {
        ((AmsdosFile)file).Entries.ForEach(entry => entry.Relabel(file.Label, label));
        return Finish(((AmsdosFile)file).Entries);
    }

    public void Delete(StoredFile file)
    {
        ((AmsdosFile)file).Entries.ForEach(entry => entry.Bytes[0] = DirectoryEntry.Unused);
        Finish(((AmsdosFile)file).Entries);
    }

    public StoredFile Undelete(DeletedFile file) =>
        file.Obstacle is null ? Relabel(file.File, file.File.Label) : throw new DiskException(DiskError.Damaged, file.Obstacle);

    public VerifyReport Verify() => new AmsdosVerifier(this).Run();

    public IReadOnlyList<IReadOnlyList<SectorUse>> MapSectors() => AmsdosSectorMap.Of(this);

    public IReadOnlyList<string> ClassicCatalog(int user, bool wide) => ClassicCat.Lines(this, user, wide ? 80 : 40);

    public byte[] CatalogRecords(int user) => ClassicCat.Records(this, user);

    private AmsdosFile Finish(List<DirectoryEntry> entries)
    {
        Directory.Save();
        (_files, _blocks, _free) = (null, null, null);
        return new AmsdosFile(Directory, entries);
    }
}
