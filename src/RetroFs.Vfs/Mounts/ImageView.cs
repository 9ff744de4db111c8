using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Mounts;

/// <summary>The view of one image.</summary>
internal sealed class ImageView : IMountedView, IDiskSource
{
    public ImageView(ViewContext context, LoadedImage image, string source, ulong rootId)
    {
        Source = source;
        Disk = new Disk(context, image, rootId);
        Root = DiskItem.RootOf(this, rootId);
    }

    public event Action<ListingChange>? ListingChanged
    {
        add => Disk.ListingChanged += value;
        remove => Disk.ListingChanged -= value;
    }

    public event Action? ChangedElsewhere
    {
        add => Image.ChangedElsewhere += value;
        remove => Image.ChangedElsewhere -= value;
    }

    public string Source { get; }

    public string Label => Path.GetFileNameWithoutExtension(Source);

    public string? ReadOnlyReason => Disk.Run(ViewPath.Root, () => Image.ReadOnlyReason);

    public IItem Root { get; }

    public Disk Disk { get; }

    public LoadedImage Image => Disk.Image;

    public Transfers Transfers => new(Disk);

    /// <summary>Whether closing it would take something from a program: an open file, a temporary file, a new folder.</summary>
    /// <remarks>Needs no gate while no call by name is running.</remarks>
    public bool IsBusy =>
        Disk.Files.Any || Image.IsWatching || Disk.Scratch.IsInUse
        || Disk.Tree.Root.Folders.Values.Any(folder => folder.Presence == Presence.Made);

    bool IDiskSource.IsInCollection => false;

    public void Dispose() => Disk.Run(ViewPath.Root, () =>
    {
        Disk.Files.InterruptAll();
        Disk.Scratch.EvictAll("a temporary file was left at unmount");
        Image.Dispose();
    });

    DiskLease IDiskSource.Enter() => new(Disk, null);

    void IDiskSource.RequireChangeable(string path)
    {
    }
}
