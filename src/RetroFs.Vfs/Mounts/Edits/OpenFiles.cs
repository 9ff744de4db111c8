using RetroFs.Disks;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Opens and creates files, and knows the faces that are open.</summary>
internal sealed class OpenFiles(Disk disk)
{
    private readonly Dictionary<ulong, Face> _faces = [];

    public bool Any => _faces.Count > 0;

    public Face? Find(ulong key) => _faces.GetValueOrDefault(key);

    public OpenFile Open(Subject subject, OpenMode mode, int caller)
    {
        FileNode file = subject.RequireFile();
        if (!mode.HasFlag(OpenMode.Write))
        {
            return Attach(subject, writes: false, isEmptied: false);
        }

        if (file.IsOnDisk)
        {
            disk.Image.RequireWritable();
            if (file.LastWrite?.IsToBeFilledBy(caller) != true)
            {
                file.RequireUnlocked();
            }
        }

        return OpenWriter(subject, mode, caller);
    }

    public OpenFile Create(Place place, UnixFileMode mode, OpenMode how, int caller)
    {
        ScratchSpace.RequireOutsidePlaceholder(place);
        disk.Image.RequireWritable();
        place.RequireVacant();
        bool isLocked = !mode.HasFlag(UnixFileMode.UserWrite);
        var write = new LastWrite(caller, how);
        return disk.Naming.IsScratch(place, (mode, how))
            ? CreateScratch(place, isLocked, write)
            : CreateOnDisk(place, isLocked && disk.Volume.Traits.HasLocks, write);
    }

    /// <summary>A truncation by name. Some hosts send one right after the open that asked for it, so it joins an edit.</summary>
    public void SetLength(Subject subject, long length)
    {
        FileNode file = subject.RequireFile();
        bool isBeingWritten = file.Edit is not null;
        using OpenFile handle = isBeingWritten
            ? OpenWriter(subject, OpenMode.Write, caller: null)
            : Open(subject, length == 0 ? OpenMode.Write | OpenMode.Truncate : OpenMode.Write, caller: 0);
        handle.Resize(length);
        if (isBeingWritten)
        {
            handle.HasWritten = false;
            handle.Face.Writers.ToList().ForEach(writer => writer.HasWritten |= writer != handle);
        }
        else
        {
            handle.Store(forGood: true);
        }
    }

    /// <summary>The file's face for a form, loaded if no handle has it open.</summary>
    public Face FaceOf(Subject subject, bool isEmptied = false)
    {
        FileNode file = subject.RequireFile();
        if (file.FaceOf(subject.Form) is { } open)
        {
            return open;
        }

        var face = new Face(subject, disk.Context.Memory);
        if (!isEmptied && file.Stored is { } stored)
        {
            Form form = subject.Form!;
            face.Buffer.Load(form.Read(stored));
            face.IsPartial = form.Kind != disk.Naming.Show(file).Form.Kind && !form.Carries(stored);
        }

        file.Faces.Add(face);
        return face;
    }

    /// <summary>Shows every handle the stored file, which another call has changed while they had nothing unsaved.</summary>
    public void StartAgain(FileNode file)
    {
        file.Edit?.Drop();
        Face.ReloadAll(file);
        ResumeEdit(file);
    }

    /// <summary>Gives the writers of a file that has come onto the disk an edit.</summary>
    public void ResumeEdit(FileNode file)
    {
        if (file.Faces.Find(face => face.Writers.Any()) is { } written)
        {
            _ = new Edit(disk, written);
        }
    }

    /// <summary>Takes a closed handle off its face.</summary>
    public void Forget(OpenFile handle)
    {
        Face face = handle.Face;
        FileNode file = face.Node;
        face.Handles.Remove(handle);
        disk.Context.Handles.Take(-1);
        Face.Prune(file);
        if (file is { IsOnDisk: true, Stored: null, Faces.Count: 0 })
        {
            disk.Tree.Remove(file);
        }

        if (face.Handles.Count == 0)
        {
            _faces.Remove(face.Key);
        }
    }

    public void InterruptAll()
    {
        foreach (OpenFile handle in _faces.Values.SelectMany(face => face.Handles).ToList())
        {
            handle.Interrupt();
        }
    }

    private OpenFile CreateScratch(Place place, bool isLocked, LastWrite write)
    {
        disk.Scratch.RequireSlot();
        FileNode file = disk.Tree.NewFile();
        OpenFile handle = Attach(new Subject(file, null, place.Name), writes: true, isEmptied: true);
        file.Label = file.Label with { IsLocked = isLocked };
        file.LastWrite = write;
        disk.Tree.PutScratch(file, place.Folder, place.Name);
        return handle;
    }

    private OpenFile CreateOnDisk(Place place, bool isLocked, LastWrite write)
    {
        Target<FileNode> target = Naming.RequireTarget(place);
        // A file that was renamed to a backup name is still in the image, and the new one takes its place there.
        FileNode file = target.File ?? disk.Tree.NewFile();
        file.Renew();
        var subject = new Subject(file, target.Form, place.Name);
        OpenFile handle = Attach(subject, writes: true, isEmptied: true);
        file.CreatedAs = target.Form;
        if (target.File is null)
        {
            disk.Tree.Put(file, place.Folder, target.Label);
        }

        Addresses inherited = target.File is null ? disk.Departures.Find(target.Label) ?? default : default;
        _ = new Edit(disk, handle.Face, inherited) { LocksFile = isLocked };
        file.LastWrite = write;
        return Empty(handle);
    }

    /// <param name="caller">Null if the writer is only a visitor to another's edit.</param>
    private OpenFile OpenWriter(Subject subject, OpenMode mode, int? caller)
    {
        FileNode file = subject.RequireFile();
        if (file.Edit is { } other && other.Face.Form!.Kind != subject.Form?.Kind)
        {
            throw other.Face.BeingWritten();
        }

        bool empties = mode.HasFlag(OpenMode.Truncate);
        OpenFile handle = Attach(subject, writes: true, isEmptied: empties);
        if (file.IsOnDisk && caller is { } writer)
        {
            handle.Face.Subject = subject;
            file.CreatedAs = subject.Form;
            file.LastWrite = new LastWrite(writer, OpenMode.Write) { LeftOpen = OpenAddresses.Load | OpenAddresses.Entry };
            _ = file.Edit ?? new Edit(disk, handle.Face);
        }

        return empties ? Empty(handle) : handle;
    }

    private static OpenFile Empty(OpenFile handle)
    {
        try
        {
            handle.Resize(0);
            return handle;
        }
        catch (DiskException)
        {
            handle.Dispose();
            throw;
        }
    }

    private OpenFile Attach(Subject subject, bool writes, bool isEmptied)
    {
        disk.Context.Handles.Take(1);
        Face face;
        try
        {
            face = FaceOf(subject, isEmptied);
        }
        catch (DiskException)
        {
            disk.Context.Handles.Take(-1);
            throw;
        }

        var handle = new OpenFile(disk, this, face, writes);
        face.Handles.Add(handle);
        _faces[face.Key] = face;
        return handle;
    }
}
