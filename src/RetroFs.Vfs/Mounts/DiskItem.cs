using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>A host's reference to a node. It holds only numbers and names, so it keeps no image in memory.</summary>
internal sealed class DiskItem : IItem
{
    private readonly IDiskSource _source;
    private readonly ulong _id;
    private readonly int _generation;
    private readonly Form? _form;

    // As it was found. Only messages use it.
    private readonly string _path;

    private DiskItem(IDiskSource source, ulong id, int generation, ulong key, Form? form, string path)
    {
        _source = source;
        _id = id;
        _generation = generation;
        Key = key;
        _form = form;
        _path = path;
    }

    public ulong Key { get; }

    public bool IsBehindImage => _source.IsInCollection;

    public ItemInfo Info => Read(_path, (disk, subject) => disk.Naming.Describe(subject));

    public static DiskItem RootOf(IDiskSource source, ulong rootId) => new(source, rootId, 0, rootId, null, ViewPath.Root);

    public SpaceInfo GetSpace()
    {
        using DiskLease lease = _source.Enter();
        Disk disk = lease.Disk;
        return disk.Run(_path, () =>
        {
            Room all = disk.Volume.Capacity, free = disk.Store.Available();
            return new SpaceInfo(disk.Volume.UnitSize, all.Units, free.Units, all.Slots, free.Slots);
        });
    }

    public Entry? Find(string name) => Read<Entry?>(PathOf(name), (disk, subject) =>
    {
        Place place = disk.Naming.Locate(subject.RequireFolder(), name);
        Subject? found = place.Node is null ? disk.Remnants.Find(place) : new Subject(place.Node, place.Form, name);
        return found is null ? null : EntryOf(disk, found.Value);
    });

    public IReadOnlyList<Entry> List() =>
        Read(_path, (disk, subject) => disk.Naming.List(subject.RequireFolder()).ConvertAll(inner => EntryOf(disk, inner)));

    public (Entry Entry, IOpenFile File) Create(string name, UnixFileMode mode, OpenMode how, int caller) =>
        ChangeAt(name, (disk, place) =>
        {
            OpenFile file = disk.Files.Create(place, mode, how, caller);
            return (EntryOf(disk, file.Face.Subject), file);
        });

    public Entry CreateFolder(string name) =>
        ChangeAt(name, (disk, place) => EntryOf(disk, new Subject(new Folders(disk).Create(place), null, name)));

    public void Delete(string name) => ChangeAt(name, (disk, place) =>
    {
        if (!disk.Remnants.Delete(place))
        {
            disk.Remnants.KeepThrough(place, () => new Remover(disk).DeleteFile(place));
        }
    });

    public void DeleteFolder(string name) => ChangeAt(name, (disk, place) => new Remover(disk).DeleteFolder(place));

    public void CheckDelete(string name) => ChangeAt(name, (disk, place) =>
    {
        if (disk.Remnants.Find(place) is null)
        {
            new Remover(disk).Check(place);
        }
    });

    public void Rename(string name, IItem folder, string newName, bool replace)
    {
        _source.RequireChangeable(PathOf(name));
        DiskItem other = folder as DiskItem ?? ((IHoldsDisk)folder).RequireDisk(newName);
        using DiskLease from = _source.Enter(), to = other._source.Enter();
        Func<Place> source = () => Locate(from.Disk, name), target = () => other.Locate(to.Disk, newName);
        if (from.Disk == to.Disk)
        {
            // To the person, the rename of an editor's temporary file is the saving of its target.
            string targetPath = other.PathOf(newName);
            string subject = ScratchNames.Matches(name) ? targetPath : $"{PathOf(name)} to {targetPath[1..]}";
            from.Disk.Run(subject, () => new Renamer(from.Disk).Rename(source(), target(), replace));
        }
        else
        {
            Crossing.Move(new Shore(from.Disk, PathOf(name), source), new Shore(to.Disk, other.PathOf(newName), target), replace);
        }
    }

    public IOpenFile Open(OpenMode mode, int caller)
    {
        Func<Disk, Subject, IOpenFile> open = (disk, subject) => disk.Files.Open(subject, mode, caller);
        return mode.HasFlag(OpenMode.Write) ? Change(open) : Read(_path, open);
    }

    public void SetLength(long length) => Change((disk, subject) => disk.Files.SetLength(subject, length));

    public void SetLocked(bool locked) => Change((disk, subject) => new Labels(disk).SetLocked(subject.Node, locked));

    public void SetHidden(bool hidden) => Change((disk, subject) => new Labels(disk).SetHidden(subject.Node, hidden));

    public void SetModified(DateTime? time, int caller) =>
        Change((disk, subject) => new Labels(disk).SetModified(subject.Node, time, caller));

    public IReadOnlyList<string> ListAttributes() => Read(_path, (disk, subject) => new ItemAttributes(disk).List(subject.Node));

    public byte[]? GetAttribute(string name) => Read(_path, (disk, subject) => new ItemAttributes(disk).Get(subject.Node, name));

    public void SetAttribute(string name, byte[] value, int caller) =>
        Change((disk, subject) => new ItemAttributes(disk).Set(subject, name, value, caller));

    public void RemoveAttribute(string name) => Change((disk, subject) => new ItemAttributes(disk).Remove(subject.Node, name));

    private string PathOf(string name) => ViewPath.Join(_path, name);

    private Entry EntryOf(Disk disk, Subject subject)
    {
        Node node = subject.Node;
        ulong key = Face.KeyOf(node, subject.Form);
        var item = new DiskItem(_source, node.Id, node.Generation, key, subject.Form, PathOf(subject.Name));
        return new Entry(item, disk.Naming.Describe(subject));
    }

    /// <summary>What this item is now. An open file is found whatever has become of its name.</summary>
    private Subject Resolve(Disk disk)
    {
        Face? open = disk.Files.Find(Key);
        Node? node = open?.Node ?? disk.Tree.Find(_id);
        if (node is { Residence: not Residence.Gone } && node.Generation == _generation)
        {
            return new Subject(node, _form, ViewPath.NameOf(_path));
        }

        return open?.Subject ?? disk.Remnants.Find(_id, _form) ?? throw new DiskException(DiskError.NotFound, "no such file");
    }

    private Place Locate(Disk disk, string name) => disk.Naming.Locate(Resolve(disk).RequireFolder(), name);

    private T Read<T>(string path, Func<Disk, Subject, T> operation)
    {
        using DiskLease lease = _source.Enter();
        Disk disk = lease.Disk;
        return disk.Run(path, () => operation(disk, Resolve(disk)));
    }

    private T Change<T>(Func<Disk, Subject, T> operation)
    {
        _source.RequireChangeable(_path);
        return Read(_path, (disk, subject) =>
        {
            Remnants.RequireNone(subject);
            return operation(disk, subject);
        });
    }

    private void Change(Action<Disk, Subject> operation) => Change((disk, subject) =>
    {
        operation(disk, subject);
        return true;
    });

    private T ChangeAt<T>(string name, Func<Disk, Place, T> operation)
    {
        _source.RequireChangeable(PathOf(name));
        return Read(PathOf(name), (disk, subject) => operation(disk, disk.Naming.Locate(subject.RequireFolder(), name)));
    }

    private void ChangeAt(string name, Action<Disk, Place> operation) => ChangeAt(name, (disk, place) =>
    {
        operation(disk, place);
        return true;
    });
}

/// <summary>An item that is no part of an image, but may stand for one.</summary>
internal interface IHoldsDisk
{
    /// <summary>The root of its image, to change an item of this name in.</summary>
    DiskItem RequireDisk(string name);
}
