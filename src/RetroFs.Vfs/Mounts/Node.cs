using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>A file or folder with an identity, which it keeps through renames and saves.</summary>
internal sealed class Node(ulong id, NodeKind kind, DateTime modified) : INamedFile
{
    private Node? _original;

    public ulong Id { get; } = id;

    public NodeKind Kind { get; set; } = kind;

    public DateTime Modified { get; set; } = modified;

    /// <summary>Of a scratch item, only the lock and the hidden bit count.</summary>
    public FileLabel Label { get; set; } = new("");

    public int Ordinal { get; set; } = 1;

    /// <summary>Null until a new file is first stored.</summary>
    public StoredFile? Stored { get; private set; }

    /// <summary>Of a scratch file that came from the disk, the form it had there.</summary>
    public Form? CreatedAs { get; set; }

    /// <summary>How it is listed, kept until it changes.</summary>
    public Shown? Shown { get; set; }

    /// <summary>Its content for each form that is open. A scratch file always has exactly one.</summary>
    public List<FileBuffer> Buffers { get; } = [];

    /// <summary>Extended attributes that are not ours.</summary>
    public Dictionary<string, byte[]> Attributes { get; } = [];

    /// <summary>Addresses set through attributes, to be applied when the content is stored.</summary>
    public Addresses Wanted { get; set; }

    /// <summary>
    /// The scratch file that this disk file was renamed to. Until that goes, the file stays in the image, unlisted.
    /// </summary>
    public Node? Backup { get; set; }

    /// <summary>The disk file whose <see cref="Backup"/> this is.</summary>
    public Node? Original
    {
        get => _original is { Kind: NodeKind.DiskFile } && _original.Backup == this ? _original : null;
        set => _original = value;
    }

    public bool IsFolder => Kind is NodeKind.Folder or NodeKind.ScratchFolder;

    public bool IsScratch => Kind is NodeKind.ScratchFile or NodeKind.ScratchFolder;

    /// <summary>A file that was renamed to a scratch name shows again while its successor is being written.</summary>
    public bool IsVisible => Backup is null || Buffers.Count > 0;

    public void Bind(StoredFile file) => (Stored, Label) = (file, file.Label);

    /// <summary>Records that this mount has just changed it.</summary>
    public void Touch() => (Shown, Modified) = (null, DateTime.UtcNow);

    public void LeaveDisk(NodeKind kind) => (Kind, Stored, Shown, Backup) = (kind, null, null, null);

    public FileBuffer? BufferFor(Form? form) => Buffers.Find(buffer => buffer.Form?.GetType() == form?.GetType());

    /// <summary>Shows a change of the stored file to the handles that have written nothing themselves.</summary>
    public void Reload(FileBuffer? except = null) =>
        Buffers.FindAll(buffer => buffer != except && buffer.State == BufferState.Clean).ForEach(buffer => buffer.Revert());

    /// <summary>Lets the handles on these buffers go on as if the file had been deleted.</summary>
    public void Orphan(Predicate<FileBuffer> which)
    {
        var orphan = new Node(Id, NodeKind.Gone, Modified) { Label = Label };
        foreach (FileBuffer buffer in Buffers.FindAll(which))
        {
            Buffers.Remove(buffer);
            orphan.Buffers.Add(buffer);
            buffer.Node = orphan;
        }
    }

    public void RequireUnlocked()
    {
        if (Label.IsLocked && !IsScratch)
        {
            throw new DiskException(DiskError.Locked, "the file is locked; unlock it first (chmod u+w, or retrofs unlock)");
        }
    }
}

internal enum NodeKind
{
    /// <summary>In the catalog, or about to be.</summary>
    DiskFile,
    /// <summary>The root, or a user's folder.</summary>
    Folder,
    ScratchFile,
    ScratchFolder,
    /// <summary>Deleted or replaced. Handles that are still open work in memory.</summary>
    Gone,
}
