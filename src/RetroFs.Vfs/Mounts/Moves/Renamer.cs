using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Renames within one image, which are also how most programs save. The image never lacks the file in between.</summary>
internal sealed class Renamer(Disk disk)
{
    private readonly Remover _remover = new(disk);

    public static void RequireReplaceable(Disk disk, Place target, bool isFolder, bool replace)
    {
        ScratchSpace.RequireOutsidePlaceholder(target);
        if (!replace)
        {
            target.RequireVacant();
        }

        if (target.Node is null)
        {
            return;
        }

        _ = isFolder ? (Node)target.RequireFolder() : target.RequireFile();
        new Remover(disk).RequireMovable(target);
        ScratchSpace.RequireNoPlaceholder(target.Node);
    }

    public void Rename(Place source, Place target, bool replace)
    {
        Node node = source.Require();
        if (target.Node != node)
        {
            RequireReplaceable(disk, target, node is FolderNode, replace);
        }

        _remover.RequireMovable(source);
        if (node is not FileNode file)
        {
            new Folders(disk).Rename(source, target);
            return;
        }

        // What its writers hold goes along.
        file.Edit?.Sync();
        if (!disk.Naming.IsScratch(target))
        {
            Land(file, source, target, replace);
        }
        else if (file.IsOnDisk)
        {
            Park(file, source, target);
        }
        else if (file.IsScratch)
        {
            Vacate(target, file);
            disk.Tree.PutScratch(file, target.Folder, target.Name);
            file.Faces[0].Subject = new Subject(file, null, target.Name);
        }
        else
        {
            throw Overtaken();
        }
    }

    private static DiskException Overtaken() => new(DiskError.Conflict, "another program has just changed the file");

    /// <summary>A writer's bytes can follow the file into another form only if they are the ones that are renamed.</summary>
    private static void RequireNoOtherWriter(FileNode file, Form? form)
    {
        if (file.Edit is { } edit && edit.Face != file.FaceOf(form))
        {
            throw edit.Face.BeingWritten();
        }
    }

    private void Vacate(Place scratch, FileNode mover)
    {
        if (scratch.Node is not null && scratch.Node != mover)
        {
            _remover.DeleteFile(scratch);
        }
    }

    /// <summary>The node becomes a scratch file, and an unlisted keeper takes over its entry.</summary>
    private void Park(FileNode file, Place source, Place target)
    {
        RequireNoOtherWriter(file, source.Form);
        if (target.Node is null)
        {
            disk.Scratch.RequireSlot();
        }

        var copy = new FileCopy(file.Stored ?? throw new DiskException(DiskError.NotFound, "the file was never stored"));
        int generation = file.Generation;
        Face face = disk.Files.FaceOf(new Subject(file, source.Form, source.Name));
        try
        {
            if (face.IsPartial)
            {
                throw Face.PartialForm();
            }

            disk.Scratch.RequireRoom(face.Buffer.Length);
            Vacate(target, file);
            StoredFile stored = (file.Generation == generation ? file.Stored : null) ?? throw Overtaken();
            var keeper = new FileNode(disk.Tree.NewId(), file.Modified) { Backup = file };
            file.Edit?.Drop();
            disk.Tree.PutScratch(file, target.Folder, target.Name);
            disk.Tree.Put(keeper, source.Folder, stored, file.Ordinal);
            Face.OrphanAll(file, except: face);
            face.Subject = new Subject(file, null, target.Name);
            file.Origin = new Origin(keeper, copy, source.Form!);
            file.Carried = default;
            file.Renew();
        }
        finally
        {
            Face.Prune(file);
        }
    }

    private void Land(FileNode file, Place source, Place target, bool replace)
    {
        try
        {
            disk.Catalog.Change(() => Land(disk.Naming.Locate(source.Folder, source.Name), target, replace));
        }
        catch (DiskException error) when (file.IsScratch && error.Error is DiskError.InvalidText or DiskError.InvalidContent)
        {
            // Most programs delete their temporary file when the rename fails. The person knows only the target's name.
            disk.Messenger.Rescue(target.Path, error.Message, file.Faces[0].Buffer.Bytes.Span);
            throw;
        }
    }

    private Action Land(Place source, Place stale, bool replace)
    {
        FileNode file = source.RequireFile();
        file.RequireUnlocked();
        if (file is { IsOnDisk: true, Stored: null })
        {
            throw new DiskException(DiskError.NotFound, "the file was never stored");
        }

        FileNode? entry = file.IsOnDisk ? file : file.Keeper;
        Place place = disk.Naming.Locate(stale.Folder, stale.Name);
        Target<FileNode> target;
        if (entry is not null && (place.Target?.File ?? place.Target?.Rival) == entry)
        {
            target = place.Target!.Value with { File = entry, Label = entry.Label, Obstacle = null };
        }
        else
        {
            place = disk.Naming.Locate(stale.Folder, stale.Name, ignored: entry);
            RequireReplaceable(disk, place, isFolder: false, replace);
            target = Naming.RequireTarget(place);
        }

        var cargo = Cargo.Of(file, source.Form);
        var placer = new Placer(disk, cargo, target, entry);
        bool isMove = placer.IsMove, wasOnDisk = file.IsOnDisk;
        if (!isMove)
        {
            RequireNoOtherWriter(file, source.Form);
        }

        Addresses before = isMove ? disk.Catalog.Rules.AddressesOf(cargo.Original!.Value.File) : default;
        Action<FileNode, Place> settle = placer.Store();
        return () =>
        {
            Face? face = file.FaceOf(source.Form);
            settle(file, place);
            var subject = new Subject(file, target.Form, place.Name);
            if (!isMove)
            {
                FollowConversion(subject, face);
            }
            else
            {
                bool isSame = wasOnDisk && before == disk.Catalog.Rules.AddressesOf(file.Stored!);
                FollowMove(subject, face, cargo.Original!.Value.Form, isSame);
            }

            disk.Announce(subject);
        };
    }

    /// <summary>
    /// A handle goes on with the bytes it has, so it takes the new name's form only if that shows the same bytes.
    /// </summary>
    private void FollowMove(Subject subject, Face? face, Form oldForm, bool isSame)
    {
        FileNode file = subject.RequireFile();
        face?.Subject = oldForm.Kind == subject.Form!.Kind ? subject : subject with { Form = face.Form ?? oldForm };
        if (!isSame)
        {
            file.Renew();
            Face.Prune(file);
            disk.Files.StartAgain(file);
        }
    }

    /// <summary>The renamed bytes are now as if written to the new name, and the file's other forms are no more.</summary>
    private void FollowConversion(Subject subject, Face? face)
    {
        FileNode file = subject.RequireFile();
        file.Edit?.Drop();
        face?.Subject = subject;
        file.Renew();
        Face.Prune(file);
        bool goesOn = face is { Handles.Count: > 0 }
            && (face.Writers.Any() || face.Buffer.Bytes.Span.SequenceEqual(subject.Form!.TryRead(file.Stored!)));
        Face.OrphanAll(file, except: goesOn ? face : null);
        disk.Files.ResumeEdit(file);
    }
}
