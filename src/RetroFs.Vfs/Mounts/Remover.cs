using RetroFs.Disks;

namespace RetroFs.Vfs.Mounts;

/// <summary>Deletes files and folders.</summary>
internal sealed class Remover(ImageScope scope, DiskIndex index, Tree tree, OpenFiles files)
{
    public void Check(Place place)
    {
        Node node = place.Require();
        if (!node.IsScratch)
        {
            scope.Image.RequireWritable();
            node.RequireUnlocked();
        }

        if (node.Id == index.RootId)
        {
            throw new DiskException(DiskError.NotPermitted, "the disk itself cannot be deleted");
        }

        if (node.IsScratch ? tree.Scratch.In(place.Path).Any() : node.IsFolder && !tree.Folders.IsEmpty(node.Label.Folder))
        {
            throw new DiskException(DiskError.FolderNotEmpty, "the folder is not empty");
        }
    }

    public void DeleteFolder(Place place)
    {
        Node folder = place.Require().IsFolder
            ? place.Require()
            : throw new DiskException(DiskError.NotAFolder, "it is not a folder");
        Check(place);
        if (folder.IsScratch)
        {
            tree.Scratch.Remove(place.Path);
        }
        else
        {
            tree.Folders.Remove(folder.Label.Folder);
        }
    }

    public void DeleteFile(Place place)
    {
        Node node = place.RequireFile();
        Check(place);
        if (node.IsScratch)
        {
            DeleteScratch(place.Path, node);
        }
        else if (node.Backup is not null)
        {
            // Only the unsaved successor goes. The stored file belongs to the backup name.
            node.Orphan(_ => true);
        }
        else if (node.Stored is null)
        {
            index.Remove(node);
        }
        else
        {
            index.Change(() =>
            {
                Node newest = tree.Locate(place.Path).RequireFile();
                newest.RequireUnlocked();
                return Erase(newest);
            });
        }
    }

    private void DeleteScratch(string path, Node scratch)
    {
        if (scratch.Original is { IsVisible: false })
        {
            index.Change(() => scratch.Original is { Label.IsLocked: false } original ? Erase(original) : null);
        }

        scratch.Original?.Backup = null;
        tree.Scratch.Remove(path);
        scratch.Kind = NodeKind.Gone;
        files.Release(scratch);
    }

    private Action Erase(Node node)
    {
        index.Volume.Delete(node.Stored!);
        return () => index.Remove(node);
    }
}
