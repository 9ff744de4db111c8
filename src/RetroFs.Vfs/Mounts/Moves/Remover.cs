using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Deletes files and folders.</summary>
internal sealed class Remover(Disk disk)
{
    /// <summary>Throws if the item may not leave its place.</summary>
    public void RequireMovable(Place place)
    {
        Node node = place.Require();
        if (node.IsOnDisk)
        {
            disk.Image.RequireWritable();
            node.RequireUnlocked();
        }

        if (node is FileNode file && disk.Naming.IsCompanion(file, place.Form))
        {
            throw new DiskException(DiskError.NotPermitted, $"it is a part of {disk.Naming.NameOf(file)}, and goes with that");
        }
    }

    public void Check(Place place)
    {
        RequireMovable(place);
        if (place.Node is FolderNode { IsEmpty: false })
        {
            throw new DiskException(DiskError.FolderNotEmpty, "the folder is not empty");
        }

        if (place.Node is FolderNode { Stored.Damage: { } damage })
        {
            throw new DiskException(DiskError.Damaged, damage);
        }
    }

    public void Delete(Place place)
    {
        if (place.Node is FolderNode)
        {
            DeleteFolder(place);
        }
        else
        {
            DeleteFile(place);
        }
    }

    public void DeleteFolder(Place place)
    {
        FolderNode folder = place.RequireFolder();
        Check(place);
        if (folder.IsScratch)
        {
            disk.Tree.Remove(folder);
        }
        else if (folder.IsUser)
        {
            folder.Presence = Presence.Absent;
            folder.Renew();
        }
        else
        {
            disk.Catalog.Change(() =>
            {
                Place newest = disk.Naming.Locate(place.Folder, place.Name);
                Check(newest);
                disk.Volume.Delete(newest.RequireFolder().Stored!);
                return () => disk.Tree.Remove(newest.Node!);
            });
        }
    }

    public void DeleteFile(Place place)
    {
        FileNode file = place.RequireFile();
        Check(place);
        if (file.IsScratch)
        {
            DeleteScratch(file);
        }
        else if (file.Backup is not null)
        {
            // Only the unfinished successor goes. The stored file belongs to the backup name.
            file.Edit?.Cancel();
            Face.OrphanAll(file);
        }
        else if (file.Stored is null)
        {
            disk.Tree.Remove(file);
        }
        else
        {
            disk.Catalog.Change(() =>
            {
                FileNode newest = disk.Naming.Locate(place.Folder, place.Name).RequireFile();
                newest.RequireUnlocked();
                return Erase(newest);
            });
        }
    }

    private void DeleteScratch(FileNode file)
    {
        if (file.Keeper is not null)
        {
            disk.Catalog.Change(() => file.Keeper is { Label.IsLocked: false } keeper ? Erase(keeper) : null);
        }

        if (file.Origin?.Keeper is { } original && original.Backup == file)
        {
            original.Backup = null;
        }

        disk.Tree.Remove(file);
    }

    private Action Erase(FileNode file)
    {
        StoredFile stored = file.Stored!;
        Addresses addresses = disk.Catalog.Rules.AddressesOf(stored);
        disk.Volume.Delete(stored);
        return () =>
        {
            disk.Departures.Note(file.Label, addresses);
            disk.Tree.Remove(file);
        };
    }
}
