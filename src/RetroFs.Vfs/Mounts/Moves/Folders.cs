using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Makes and renames folders: stored ones, CP/M users and scratch ones.</summary>
internal sealed class Folders(Disk disk)
{
    private bool AreStored => disk.Volume.Traits.Folders == FolderKind.Stored;

    /// <summary>The CP/M user that a name stands for, whether or not its folder exists.</summary>
    public static FolderNode? UserAt(Place place) =>
        place.Folder.Folders.GetValueOrDefault(place.Name) is { IsUser: true } user ? user : null;

    /// <param name="model">The label of a folder whose date and hidden bit it takes.</param>
    public FolderNode Create(Place place, FileLabel? model = null)
    {
        disk.Image.RequireWritable();
        if (UserAt(place) is { IsListed: false } user && place.Node is not FileNode)
        {
            user.Presence = Presence.Made;
            return user;
        }

        place.RequireVacant();
        ScratchSpace.RequireOutsidePlaceholder(place);
        FolderNode folder = disk.Tree.NewFolder();
        // A file manager makes a folder under a name with spaces before it asks for the real one.
        if (place.Target is null || (AreStored && model is null && ScratchNames.IsFolderPlaceholder(place.Name)))
        {
            disk.Scratch.RequireSlot();
            disk.Tree.PutScratch(folder, place.Folder, place.Name);
            return folder;
        }

        Store(folder, place, model);
        return folder;
    }

    /// <summary>The target is vacant, another spelling of the source, or a folder that may be replaced.</summary>
    public void Rename(Place source, Place target)
    {
        FolderNode folder = source.RequireFolder();
        if (folder.Holds(target.Folder))
        {
            throw new DiskException(DiskError.InvalidArgument, "a folder cannot go into itself");
        }

        bool isToScratch = target is { Target: null, Node: null or { IsScratch: true } };
        if (folder.IsScratch)
        {
            RenameScratch(folder, target, isToScratch);
        }
        else if (target.Node == folder)
        {
            return;
        }
        else if (isToScratch)
        {
            throw new DiskException(DiskError.NotPermitted, "that is a temporary name, which would take the folder off the disk");
        }
        else if (folder.IsUser && UserAt(target) is { } user)
        {
            RenameUser(folder, user);
        }
        else
        {
            RequireStored();
            disk.Catalog.Change(() => RenameStored(disk.Naming.Locate(source.Folder, source.Name), target));
        }
    }

    private static void RequireEmpty(FolderNode folder)
    {
        if (!folder.IsEmpty)
        {
            throw new DiskException(DiskError.FolderNotEmpty, "the folder is not empty");
        }
    }

    private void Store(FolderNode folder, Place place, FileLabel? model)
    {
        RequireStored();
        disk.Catalog.Change(() =>
        {
            disk.Naming.Locate(place.Folder, place.Name).RequireVacant();
            FileLabel label = LabelAt(place, model ?? new FileLabel("") { Modified = Clock.Now }, null);
            disk.Store.RequireEntry(place.Folder.Key, units: 1);
            StoredFolder stored = disk.Volume.CreateFolder(label);
            return () => disk.Tree.Put(folder, place.Folder, stored, disk.Catalog.Rules);
        });
    }

    private void RequireStored()
    {
        if (!AreStored)
        {
            int last = disk.Volume.Folders.Count;
            throw new DiskException(
                DiskError.NotPermitted, last == 0 ? "the disk has no folders" : $"the only folders are user1 to user{last}");
        }
    }

    /// <param name="replaced">A folder whose name is free for it.</param>
    private FileLabel LabelAt(Place place, FileLabel label, FolderNode? replaced)
    {
        FolderTarget target = disk.Catalog.Rules.ResolveFolder(place.Name);
        if (target.Obstacle is { } obstacle)
        {
            throw obstacle;
        }

        if (Naming.HasStoredFolder(place.Folder, target.Name, replaced)
            || place.Folder.Files.Keys.Any(file => file.Name.Equals(target.Name, StringComparison.OrdinalIgnoreCase)))
        {
            throw new DiskException(DiskError.AlreadyExists, "the disk has an item by that name; choose another name");
        }

        return label with { Name = target.Name, Folder = place.Folder.Key };
    }

    private void RenameScratch(FolderNode folder, Place target, bool isToScratch)
    {
        if (!isToScratch && ScratchSpace.IsPlaceholder(folder))
        {
            Store(folder, target, null);
            return;
        }

        if (!isToScratch)
        {
            // Told that it is another device, mv and the file managers copy what is in it.
            throw AreStored || UserAt(target) is not null
                ? new DiskException(DiskError.CrossDevice, "a temporary folder reaches the disk only by copying")
                : new DiskException(DiskError.NotPermitted, "the disk has no folders of that name");
        }

        if (target.Node is not null && target.Node != folder)
        {
            new Remover(disk).DeleteFolder(target);
        }

        disk.Tree.PutScratch(folder, target.Folder, target.Name);
    }

    private Action RenameStored(Place source, Place stale)
    {
        var remover = new Remover(disk);
        FolderNode folder = source.RequireFolder();
        remover.RequireMovable(source);
        Place target = disk.Naming.Locate(stale.Folder, stale.Name);
        FolderNode? replaced = target.Node is null ? null : target.RequireFolder();
        FileLabel label = LabelAt(target, folder.Label, replaced);
        if (replaced is not null)
        {
            remover.Check(target);
            disk.Volume.Delete(replaced.Stored!);
        }

        if (target.Folder != source.Folder)
        {
            disk.Store.RequireEntry(target.Folder.Key);
        }

        StoredFolder stored = disk.Volume.Relabel(folder.Stored!, label);
        return () =>
        {
            if (replaced is not null)
            {
                disk.Tree.Remove(replaced);
            }

            disk.Tree.Put(folder, target.Folder, stored, disk.Catalog.Rules);
        };
    }

    /// <summary>Gives all of one user's files to another in one change.</summary>
    private void RenameUser(FolderNode from, FolderNode to)
    {
        RequireEmpty(to);
        from.Files.Values.ToList().ForEach(file => file.Edit?.Sync());
        disk.Catalog.Change(() =>
        {
            RequireEmpty(to);
            List<FileNode> files = [.. from.Files.Values.Where(file => file.Stored is not null)];
            files.ForEach(file => file.RequireUnlocked());
            List<StoredFile> moved =
                files.ConvertAll(file => disk.Store.Relabel(file.Stored!, file.Label with { Folder = to.Key }));
            return () =>
            {
                foreach ((FileNode file, StoredFile stored) in files.Zip(moved))
                {
                    disk.Tree.Put(file, to, stored, file.Ordinal);
                }

                from.Scratch.Values.ToList().ForEach(item => disk.Tree.PutScratch(item, to, item.Label.Name));
                to.Presence = from.Presence;
                to.Renew();
                from.Presence = Presence.Absent;
                from.Renew();
            };
        });
    }
}
