using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Renames, which are also how most programs save. The image never lacks the file in between.</summary>
internal sealed class Renamer(ImageScope scope, DiskIndex index, FileStore store, Tree tree, OpenFiles files, Remover remover)
{
    public void Rename(string from, string to, bool replace)
    {
        Place source = tree.Locate(from), target = tree.Locate(to);
        Node node = source.Require();
        if (target.Node is not null && target.Node != node)
        {
            RequireReplaceable(target, node, replace);
            tree.Scratch.RequireNoPlaceholder(target.Path);
        }

        if (node.IsScratch && target.Target is null)
        {
            MoveScratch(source, target, to);
        }
        else if (node.IsFolder)
        {
            RefuseFolder(node, target);
        }
        else
        {
            scope.Image.RequireWritable();
            node.RequireUnlocked();
            if (!node.IsScratch)
            {
                files.StoreAll(node);
            }

            if (target.Target is null)
            {
                Park(tree.Locate(from), target, to);
            }
            else
            {
                MoveOntoDisk(node, from, to, replace);
            }
        }
    }

    private static void RequireReplaceable(Place target, Node source, bool replace)
    {
        if (!replace)
        {
            target.RequireVacant();
        }

        if (!source.IsFolder)
        {
            target.RequireFile().RequireUnlocked();
        }
        else if (target.Node is not { IsFolder: true })
        {
            throw new DiskException(DiskError.NotAFolder, "a folder cannot replace a file");
        }
    }

    private void RefuseFolder(Node folder, Place target)
    {
        if (target.Node != folder)
        {
            // Told that it is another device, mv and the file managers move the files one by one.
            throw tree.Folders.Parse(target.Path.AsSpan(1)) is not null
                ? new DiskException(DiskError.CrossDevice, "a user's folder cannot be renamed; move its files")
                : new DiskException(DiskError.NotPermitted, "the disk has no folders of that name");
        }
    }

    private void MoveScratch(Place source, Place target, string to)
    {
        if (target.Node != source.Node)
        {
            if (ViewPath.IsWithin(to, source.Path) || target.Node is { IsScratch: false })
            {
                throw new DiskException(DiskError.InvalidArgument, "a temporary folder cannot go there");
            }

            Vacate(target);
        }

        tree.Scratch.Move(source.Path, to);
    }

    private void Vacate(Place scratch)
    {
        if (scratch.Node is { IsFolder: true })
        {
            remover.DeleteFolder(scratch);
        }
        else if (scratch.Node is not null)
        {
            remover.DeleteFile(scratch);
        }
    }

    /// <summary>The node becomes a scratch copy, and an unlisted stand-in keeps the stored file.</summary>
    private void Park(Place source, Place target, string to)
    {
        Node node = source.Require();
        StoredFile file = node.Stored ?? throw new DiskException(DiskError.NotFound, "the file was never stored");
        if (target.Node is null)
        {
            tree.Scratch.RequireSlot();
        }

        FileBuffer buffer = files.BufferOf(node, source.Form, source.Path);
        try
        {
            tree.Scratch.RequireRoom(buffer.IsPartial ? throw Place.PartialForm() : buffer.Length);
            Vacate(target);
            Node standIn = index.NewNode(NodeKind.DiskFile);
            standIn.Bind(node.Stored ?? file);
            (standIn.Ordinal, standIn.Modified, standIn.Backup) = (node.Ordinal, node.Modified, node);
            index.Remove(node, becomes: NodeKind.ScratchFile);
            index.Add(standIn);
            node.Orphan(other => other != buffer);
            (node.Original, node.CreatedAs, buffer.Form) = (standIn, source.Form, null);
            tree.Scratch.Add(to, node);
        }
        finally
        {
            files.Release(node);
        }
    }

    private void MoveOntoDisk(Node node, string from, string to, bool replace)
    {
        try
        {
            index.Change(() => Move(tree.Locate(from), to, replace));
        }
        catch (DiskException error) when (node.IsScratch && error.Error is DiskError.InvalidText or DiskError.InvalidContent)
        {
            // Most programs delete their temporary file when the rename fails.
            scope.Rescue(node.Buffers[0], error.Message);
            throw;
        }
    }

    private Action Move(Place source, string to, bool replace)
    {
        Node node = source.RequireFile();
        node.RequireUnlocked();
        Place destination = tree.Locate(to);
        // The catalog entry that moves: the node's own, or that of the file it is a backup of, unless a successor has claimed it.
        Node? entry = !node.IsScratch ? node
            : node.Original is { } original && (!original.IsVisible || destination.Node == original) ? original
            : null;
        bool isOwnName = entry is not null && (destination.Target?.File ?? destination.Target?.Rival) == entry;
        Target<Node> target = isOwnName
            ? destination.Target!.Value with { File = null, Label = entry!.Label, Obstacle = null }
            : (destination = tree.Locate(to, ignored: entry)).Target
                ?? throw new DiskException(DiskError.IsAFolder, "it is a folder");
        if (target.Obstacle is { } obstacle)
        {
            throw obstacle;
        }

        if (target.File is { IsVisible: true })
        {
            RequireReplaceable(destination, node, replace);
        }

        Form? sourceForm = node.IsScratch ? node.CreatedAs : source.Form;
        StoredFile? file = entry is null
            ? null
            : entry.Stored ?? throw new DiskException(DiskError.NotFound, "the file was never stored");
        bool keepsContent = file is not null && !(node.IsScratch && node.Buffers[0].State != BufferState.Clean)
            && (target.Form.KeepsContentOf(sourceForm!, file) || (isOwnName && target.Form.Addresses == default));
        Written written = keepsContent
            ? Relabel(node, file!, sourceForm!, target)
            : StoreAgain(node, file, sourceForm, target, isOwnName);
        int ordinal = (isOwnName ? entry : target.File)?.Ordinal ?? 1;
        return () =>
        {
            scope.Warn(to, isOwnName || target.File is not null ? null : index.Volume.NameWarning(written.File.Label.Name));
            scope.Warn(to, written.Warning);
            Array.ForEach(
                [.. new[] { target.File, entry }.OfType<Node>().Where(other => other != node)], other => index.Remove(other));
            Settle(source, written.File, ordinal, target.Form, keepsContent, to);
        };
    }

    private Written Relabel(Node node, StoredFile file, Form sourceForm, Target<Node> target)
    {
        Addresses wanted = target.Form.Addresses.Or(node.Wanted);
        if (target.File?.Stored is { } replaced)
        {
            wanted = wanted.Or(
                sourceForm.LeavesOpen([]) == OpenAddresses.Load && index.Rules.AddressesOf(file).Load == 0x2000
                    ? index.Rules.AddressesOf(replaced)
                    : default);
            index.Volume.Delete(replaced);
            file = index.Current(file);
        }

        return new Written(store.Relabel(file, Merge(file.Label, node, target), wanted));
    }

    private Written StoreAgain(Node node, StoredFile? file, Form? sourceForm, Target<Node> target, bool isOwnName)
    {
        ReadOnlyMemory<byte> bytes = node.IsScratch ? node.Buffers[0].Bytes
            : sourceForm!.Carries(file!) ? sourceForm.Read(file!)
            : throw Place.PartialForm();
        // An edited backup that takes a new name of its own kind is still the same file, with its address.
        bool staysItself = isOwnName
            || (file is not null && target.File is null && target.Form.KeepsContentOf(sourceForm!, file));
        StoredFile? old = staysItself ? file : target.File?.Stored;
        if (file is not null && !staysItself)
        {
            index.Volume.Delete(file);
            old = old is null ? null : index.Current(old);
        }

        return store.Write(
            old, Merge(target.Label, node, target), target.Form, bytes, node.Wanted, target.File?.Buffers.FirstOrDefault());
    }

    // A temporary file knows nothing of the hidden bit, so the file it replaces keeps its own.
    private static FileLabel Merge(FileLabel label, Node node, Target<Node> target) => label with
    {
        Name = target.Label.Name,
        Folder = target.Label.Folder,
        IsLocked = node.Label.IsLocked,
        IsHidden = node.Label.IsHidden || (node.IsScratch && target.Label.IsHidden),
    };

    private void Settle(Place source, StoredFile file, int ordinal, Form form, bool keptContent, string to)
    {
        Node node = source.Node!;
        FileBuffer? moved = node.BufferFor(source.Form);
        Form? shown = node.IsScratch && keptContent ? node.CreatedAs : keptContent ? moved?.Form : form;
        if (node.IsScratch)
        {
            tree.Scratch.Remove(source.Path);
        }

        index.Add(node);
        node.Bind(file);
        (node.Ordinal, node.Wanted, node.Shown) = (ordinal, default, null);
        if (!keptContent)
        {
            node.Touch();
            node.Orphan(buffer => buffer != moved);
        }

        if (moved is not null)
        {
            // A handle goes on with the bytes it has, so it takes the new name's form only if that shows the same bytes.
            (moved.Form, moved.Path) = (shown?.GetType() == form.GetType() ? form : shown, to);
            moved.MarkClean();
        }

        files.Release(node);
        if (keptContent)
        {
            node.Reload(except: form.Addresses == default ? moved : null);
        }

        scope.Announce(to, tree.NameOf(node));
    }
}
