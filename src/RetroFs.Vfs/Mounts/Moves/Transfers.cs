using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Whole files into one image, each in a single step: for the commands, and for moves between disks.</summary>
internal sealed class Transfers(Disk disk)
{
    /// <summary>
    /// Stores a file as writing it to that name would, making its user's folder if need be. Returns its listed path.
    /// </summary>
    public string Put(string path, Parcel parcel, bool replace) => disk.Run(path, () =>
    {
        var label = new FileLabel("", IsLocked: parcel.IsLocked);
        FileNode file = Put(() => Locate(path), new Cargo(label) { Bytes = parcel.Bytes }, replace);
        return ViewPath.Join(ViewPath.FolderOf(path), disk.Naming.NameOf(file));
    });

    public FileNode Put(Func<Place> locate, Cargo cargo, bool replace)
    {
        FileNode file = disk.Tree.NewFile();
        disk.Catalog.Change(() =>
        {
            Place place = locate();
            if (place.Target is { Owner: { } owner } part && replace && cargo.Original is null)
            {
                place = place with { Node = owner, Target = part with { File = owner, Label = owner.Label, Obstacle = null } };
            }

            Target<FileNode> target = Naming.RequireTarget(place);
            // A part of a file cannot leave it, but can be given new bytes.
            bool isPart = cargo.Original is null && place.Node is FileNode node && disk.Naming.IsCompanion(node, place.Form);
            Renamer.RequireReplaceable(disk, isPart ? place with { Target = null } : place, isFolder: false, replace);
            Action<FileNode, Place> settle = new Placer(disk, cargo, target).Store();
            return () => settle(file, place);
        });
        return file;
    }

    /// <summary>Recovers a deleted file, and returns its listed path.</summary>
    /// <remarks>A deleted CP/M entry has lost its user, so the path's folder says where the file goes.</remarks>
    public string Undelete(string path) => disk.Run(path, () =>
    {
        FileNode file = disk.Tree.NewFile();
        disk.Catalog.Change(() =>
        {
            FolderNode folder = Locate(path).Folder;
            DeletedFile deleted = FindDeleted(folder, ViewPath.NameOf(path));
            if (deleted.Obstacle is not null)
            {
                throw new DiskException(DiskError.Damaged, $"it cannot be recovered: {deleted.Obstacle}");
            }

            RequireFreeName(deleted.File.Label, folder);
            StoredFile stored = disk.Volume.Undelete(deleted);
            stored = disk.Store.Relabel(stored, stored.Label with { Folder = folder.Key });
            return () => disk.Tree.Put(file, folder, stored);
        });
        return ViewPath.Join(ViewPath.FolderOf(path), disk.Naming.NameOf(file));
    });

    private void RequireFreeName(FileLabel label, FolderNode folder)
    {
        FileNode? live = disk.Tree.Nodes.OfType<FileNode>().Where(file => file.IsOnDisk).FirstOrDefault(
            file => file.Label.Name == label.Name && (file.Label.Folder == label.Folder || file.Parent == folder));
        if (live is not null || Naming.HasStoredFolder(folder, label.Name))
        {
            string name = live is null ? "a folder" : disk.Naming.NameOf(live);
            throw new DiskException(DiskError.AlreadyExists, $"{name} has that name now; rename it first");
        }
    }

    /// <summary>A user's folder need not exist.</summary>
    private Place Locate(string path)
    {
        FolderNode folder = disk.Tree.Root;
        foreach (string name in ViewPath.FolderOf(path).Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            folder = folder.Folders.GetValueOrDefault(name)
                ?? throw new DiskException(DiskError.FolderNotFound, "no such folder");
        }

        return disk.Naming.Locate(folder, ViewPath.NameOf(path));
    }

    /// <summary>Of the deleted files that a name without <c>~N</c> could mean, the first that can be recovered.</summary>
    private DeletedFile FindDeleted(FolderNode folder, string name)
    {
        IReadOnlyList<DeletedFile> deleted = disk.Volume.FindDeleted();
        List<NumberedFile> numbered = NumberedFile.Number(deleted.Select(entry => entry.File));
        bool knowsFolder = disk.Volume.Traits.Folders == FolderKind.Stored;
        return deleted.Where((_, place) => Means(numbered[place]) || Means(numbered[place] with { Ordinal = 1 }))
            .Where(entry => !knowsFolder || entry.File.Label.Folder == folder.Key)
            .OrderBy(entry => entry.Obstacle is not null).FirstOrDefault()
            ?? throw new DiskException(DiskError.NotFound, "no deleted file has that name; catalog --deleted lists them");

        bool Means(NumberedFile file) => disk.Catalog.Rules.Resolve(
            name, file.Label.Folder, (stored, ordinal) => stored == file.Label.Name && ordinal == file.Ordinal ? file : null)
            .File is not null;
    }
}

/// <summary>A host file on its way to a disk.</summary>
internal sealed record Parcel(ReadOnlyMemory<byte> Bytes, bool IsLocked);
