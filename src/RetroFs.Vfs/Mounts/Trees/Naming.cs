using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>From host names to nodes, and from nodes to what a listing says of them.</summary>
internal sealed class Naming(LoadedImage image, Catalog catalog)
{
    /// <param name="ignored">A disk file to resolve the name without, because it is about to be renamed.</param>
    public Place Locate(FolderNode folder, string name, FileNode? ignored = null)
    {
        if (folder.Residence == Residence.Gone)
        {
            throw new DiskException(DiskError.FolderNotFound, "no such folder");
        }

        if (folder.Scratch.TryGetValue(name, out Node? item) || folder.IsScratch)
        {
            return new Place(folder, name, item);
        }

        image.RequirePresent();
        if (FindFolder(folder, name) is { } inner)
        {
            return new Place(folder, name, inner);
        }

        if (ScratchNames.Matches(name))
        {
            return new Place(folder, name, null);
        }

        Target<FileNode> target = catalog.Rules.Resolve(
            name, folder.Key,
            (stored, ordinal) => folder.Files.GetValueOrDefault((stored, ordinal)) is var file && file != ignored ? file : null);
        return new Place(folder, name, target.File is { IsListed: true } listed ? listed : null, target);
    }

    /// <summary>What a vacant name means on the disk, or the reason why no file can have it.</summary>
    public static Target<FileNode> RequireTarget(Place place)
    {
        if (place.Target is not { } target)
        {
            throw new DiskException(
                DiskError.InvalidName, "that is the name of a folder or a temporary file, which is never stored");
        }

        if (place.Keeper is { } keeper)
        {
            return target with { File = keeper, Label = keeper.Label, Obstacle = null };
        }

        if (target.Obstacle is { } obstacle)
        {
            throw obstacle;
        }

        if (target.File is null && HasStoredFolder(place.Folder, target.Label.Name))
        {
            throw new DiskException(DiskError.AlreadyExists, "the disk has a folder by that name; choose another name");
        }

        return target;
    }

    public static bool HasStoredFolder(FolderNode folder, string labelName, FolderNode? except = null) =>
        folder.Folders.Values.Any(
            inner => inner != except && !inner.IsUser && inner.Label.Name.Equals(labelName, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether a file that gets this name stays in memory.</summary>
    /// <param name="made">How it is created; null for a rename.</param>
    public bool IsScratch(Place place, (UnixFileMode Mode, OpenMode How)? made = null)
    {
        if (place.Target is not { } target)
        {
            return true;
        }

        // A name that the disk would list as it is spelled may be a real file on its way from another disk.
        if (target.File is not null || (target.Obstacle is null && catalog.Rules.NameOf(target.Label, target.Form) == place.Name))
        {
            return false;
        }

        if (ScratchNames.IsTemporary(place.Name))
        {
            return true;
        }

        bool isTooLong = target.Obstacle?.Error == DiskError.NameTooLong;
        return made is var (mode, how)
            && (ScratchNames.IsMadeTemporary(place.Name, mode, how, isTooLong)
                || (isTooLong && ScratchNames.IsPlaceholder(place.Name)));
    }

    public List<Subject> List(FolderNode folder)
    {
        List<Subject> items = [];
        if (folder.IsOnDisk)
        {
            image.RequirePresent();
            if (folder.Stored?.Damage is { } damage && folder.IsEmpty)
            {
                throw new DiskException(DiskError.Damaged, damage);
            }

            foreach (FolderNode inner in folder.Folders.Values.Where(inner => inner.IsListed).OrderBy(inner => inner.Key))
            {
                items.Add(new Subject(inner, null, inner.ListedName));
            }

            foreach (FileNode file in folder.Files.Values.Where(file => file.IsListed).OrderBy(SlotOf))
            {
                items.Add(new Subject(file, file.Stored is null ? file.CreatedAs : Show(file).Form, NameOf(file)));
                if (CompanionOf(file) is { } companion)
                {
                    items.Add(new Subject(file, companion.Form, companion.Name));
                }
            }
        }

        items.AddRange(folder.Scratch.Values.Select(item => new Subject(item, null, item.Label.Name)));
        return items;

        static int SlotOf(FileNode file) => file.Stored?.Slot ?? int.MaxValue;
    }

    public ItemInfo Describe(Subject subject)
    {
        Node node = subject.Node;
        if (node is FileNode file)
        {
            bool isLocked = file.Label.IsLocked || file.Edit?.LocksFile == true;
            return new ItemInfo(
                NameOf(subject), file.Id, IsFolder: false, LengthOf(file, subject.Form), file.Modified, isLocked,
                file.Label.IsHidden);
        }

        DateTime time = node.IsOnDisk && node.Label.Modified is null ? image.Modified : node.Modified;
        return new ItemInfo(NameOf(subject), node.Id, IsFolder: true, 0, time, node.Label.IsLocked, node.Label.IsHidden);
    }

    public Shown Show(FileNode file) => file.Shown ??= catalog.Rules.Show(file.Stored!, file.Ordinal);

    /// <summary>Whether the form shows the second part of a file that is listed under two names.</summary>
    public bool IsCompanion(FileNode file, Form? form) => form is not null && CompanionOf(file)?.Form.Kind == form.Kind;

    /// <summary>The listed name of a disk file.</summary>
    public string NameOf(FileNode file)
    {
        string name = file.Stored is null ? catalog.Rules.NameOf(file.Label, file.CreatedAs!) : Show(file).Name;
        // A file called USER1 gives way to the folder of that name.
        return FindFolder(file.Parent!, name) is null ? name : NameEscaping.EscapeAt(name, 0);
    }

    private static FolderNode? FindFolder(FolderNode folder, string name)
    {
        if (!folder.Folders.TryGetValue(name, out FolderNode? inner) || inner is { Presence: Presence.Absent, IsEmpty: true })
        {
            return null;
        }

        if (inner.Presence == Presence.Absent)
        {
            inner.Presence = Presence.Lingering;
        }

        return inner;
    }

    private Shown? CompanionOf(FileNode file) => file.Stored is null ? null : Show(file).Companion;

    private string NameOf(Subject subject) => subject.Node switch
    {
        { IsScratch: true } => subject.Node.Label.Name,
        FolderNode folder => folder.ListedName,
        FileNode { IsOnDisk: true } file => IsCompanion(file, subject.Form) ? CompanionOf(file)!.Name : NameOf(file),
        _ => subject.Name,
    };

    private int LengthOf(FileNode file, Form? form)
    {
        if (file.FaceOf(form) is { } face)
        {
            return face.Buffer.Length;
        }

        if (file.Stored is not { } stored || form is null)
        {
            return 0;
        }

        Shown shown = IsCompanion(file, form) ? CompanionOf(file)! : Show(file);
        return form.Kind == shown.Form.Kind ? shown.Length : form.TryRead(stored)?.Length ?? stored.Length;
    }
}
