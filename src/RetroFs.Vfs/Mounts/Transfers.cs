using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Whole files in and out of one image, each in a single step: for the commands, and for moves between disks.</summary>
internal sealed class Transfers(ImageScope scope, DiskIndex index, FileStore store, Tree tree, OpenFiles files)
{
    /// <summary>A file as a move to another disk takes it, or null if it is open, temporary or a folder.</summary>
    public Parcel? Take(string path) => scope.Run(path, () =>
    {
        Place place = tree.Locate(path);
        if (place.Require() is not { Stored: { } file, Buffers.Count: 0 })
        {
            return null;
        }

        return new Parcel(
            place.Form!.Carries(file)
                ? place.Form.Read(file)
                : throw Place.PartialForm(), file.Label.IsLocked, file.Label.IsHidden,
            index.Rules.AddressesOf(file));
    });

    /// <summary>
    /// Stores a file as writing it to that name would, making its user's folder if need be. Returns its listed path.
    /// </summary>
    public string Put(string path, Parcel parcel, bool replace) => scope.Run(path, () =>
    {
        Node? stored = null;
        index.Change(() =>
        {
            Place place = LocateForWriting(path);
            Target<Node> target = place.Target
                ?? throw new DiskException(
                    DiskError.InvalidName, "that is the name of a folder or a temporary file, which is never stored");
            if (!replace)
            {
                place.RequireVacant();
            }

            target.File?.RequireUnlocked();
            FileLabel label = (target.Obstacle is null ? target.Label : throw target.Obstacle) with
            {
                IsLocked = parcel.IsLocked,
                IsHidden = index.Volume.Traits.HasHiddenBit && (parcel.IsHidden || target.Label.IsHidden),
            };
            Written written = store.Write(target.File?.Stored, label, target.Form, parcel.Bytes, parcel.Addresses);
            return () =>
            {
                scope.Warn(path, target.File is null ? index.Volume.NameWarning(label.Name) : null);
                scope.Warn(path, written.Warning);
                stored = target.File ?? index.NewNode(NodeKind.DiskFile);
                index.Add(stored);
                stored.Bind(written.File);
                stored.Touch();
                stored.Backup = null;
                stored.Orphan(_ => true);
                files.Release(stored);
            };
        });
        return ViewPath.Join(ViewPath.FolderOf(path), tree.NameOf(stored!));
    });

    /// <summary>Recovers a deleted file, and returns its listed path.</summary>
    /// <remarks>A deleted AMSDOS entry has lost its user, so the path's folder says where the file goes.</remarks>
    public string Undelete(string path) => scope.Run(path, () =>
    {
        int slot = 0;
        index.Change(() =>
        {
            string folder = ViewPath.FolderOf(path);
            int user = folder == ViewPath.Root ? 0
                : tree.Folders.Parse(folder.AsSpan(1)) ?? throw new DiskException(DiskError.FolderNotFound, "no such folder");
            DeletedFile deleted = FindDeleted(ViewPath.NameOf(path));
            FileLabel label = deleted.Obstacle is null
                ? deleted.File.Label
                : throw new DiskException(DiskError.Damaged, $"it cannot be recovered: {deleted.Obstacle}");
            if (index.Nodes.FirstOrDefault(
                node => node.Label.Name == label.Name
                    && (node.Label.Folder == label.Folder || node.Label.Folder == user)) is { } live)
            {
                throw new DiskException(DiskError.AlreadyExists, $"{tree.NameOf(live)} has that name now; rename it first");
            }

            StoredFile file = index.Volume.Undelete(deleted);
            slot = store.Relabel(file, file.Label with { Folder = user }).Slot;
            return null;
        });
        return ViewPath.Join(ViewPath.FolderOf(path), tree.NameOf(index.Nodes.First(node => node.Stored?.Slot == slot)));
    });

    private Place LocateForWriting(string path)
    {
        if (tree.Folders.Parse(ViewPath.FolderOf(path).AsSpan(1)) is { } user)
        {
            tree.Folders.Remember(user);
        }

        return tree.Locate(path);
    }

    /// <summary>Of the deleted files that a name without <c>~N</c> could mean, the first that can be recovered.</summary>
    private DeletedFile FindDeleted(string name)
    {
        IReadOnlyList<DeletedFile> deleted = index.Volume.FindDeleted();
        List<NumberedFile> numbered = NumberedFile.Number(deleted.Select(entry => entry.File));
        return deleted.Where((_, place) => Means(numbered[place]) || Means(numbered[place] with { Ordinal = 1 }))
            .OrderBy(entry => entry.Obstacle is not null).FirstOrDefault()
            ?? throw new DiskException(DiskError.NotFound, "no deleted file has that name; catalog --deleted lists them");

        bool Means(NumberedFile file) => index.Rules.Resolve(
            name, file.Label.Folder, (stored, ordinal) => stored == file.Label.Name && ordinal == file.Ordinal ? file : null)
            .File is not null;
    }
}

/// <summary>A whole file on its way to a disk.</summary>
internal sealed record Parcel(ReadOnlyMemory<byte> Bytes, bool IsLocked, bool IsHidden = false, Addresses Addresses = default);
