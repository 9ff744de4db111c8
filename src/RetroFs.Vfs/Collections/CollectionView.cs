using RetroFs.Disks;
using RetroFs.Vfs.Mounts;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Collections;

/// <summary>A tree of images, each shown as a folder. Calls that lead into an image are passed on to its own view.</summary>
internal sealed class CollectionView : ICachedView
{
    private static readonly SpaceInfo NoSpace = new(UnitSize: 256, 0, 0, 0, 0);

    private readonly ViewContext _context;
    private readonly IImageTree _tree;
    private readonly ImageCache _cache;
    private readonly string _name;
    private readonly long _ownWeight;

    /// <param name="name">What messages call the collection.</param>
    public CollectionView(ViewContext context, IImageTree tree, string source, string name, long weight = 0)
    {
        (_context, _tree, Source, _name, _ownWeight) = (context, tree, source, name, weight);
        _cache = new ImageCache(context, tree, change => ListingChanged?.Invoke(change));
    }

    public event Action<ListingChange>? ListingChanged;

    public string Source { get; }

    public string Label => Path.GetFileName(Source);

    public string? ReadOnlyReason =>
        _tree is ZipTree ? "the images are inside a zip; unpack it to change them"
        : _context.Options.ReadOnly ? "it was mounted read-only"
        : _context.Options.Writable ? null
        : "a collection needs --writable to be changed";

    public bool IsBusy => _cache.IsBusy;

    public long Weight => _ownWeight + _cache.Weight;

    public ItemInfo? Find(string path) => Read(path, route => route switch
    {
        { Item: null } => null,
        { Inner: ViewPath.Root } => Describe(route.Item),
        _ => ViewOf(route) is { } view ? view.Find(route.Inner) : NoteAt(route)?.Info,
    }, mustExist: false);

    public IReadOnlyList<ItemInfo> List(string path) => Read(path, route =>
        !route.Item!.IsImage ? Guard(path, () => _tree.List(route.Item).ConvertAll(Describe))
        : ViewOf(route) is { } view ? view.List(route.Inner)
        : route.Inner == ViewPath.Root ? [NoteOf(route).Info]
        : throw Missing(path));

    public SpaceInfo GetSpace(string path) =>
        Read(path, route => ViewOf(route)?.GetSpace(route.Inner) ?? NoSpace, mustExist: false);

    public IOpenFile Open(string path, OpenMode mode) => mode.HasFlag(OpenMode.Write)
        ? Change(path, (view, inner) => view.Open(inner, mode))
        : Read(path, route => route.Inner == ViewPath.Root
            ? throw new DiskException(DiskError.IsAFolder, $"{_name}{path}: it is a folder")
            : ViewOf(route)?.Open(route.Inner, mode) ?? NoteAt(route) ?? throw Missing(path));

    public IOpenFile Create(string path, UnixFileMode mode) => Change(path, (view, inner) => view.Create(inner, mode));

    public void CreateFolder(string path) => Change(path, (view, inner) => view.CreateFolder(inner));

    public void Delete(string path) => Change(path, (view, inner) => view.Delete(inner));

    public void DeleteFolder(string path) => Change(path, (view, inner) => view.DeleteFolder(inner));

    public void CheckDelete(string path) => Change(path, (view, inner) => view.CheckDelete(inner));

    public void Rename(string from, string to, bool replace) =>
        Change(from, (source, sourcePath) => Change(to, (target, targetPath) =>
        {
            if (source == target)
            {
                source.Rename(sourcePath, targetPath, replace);
            }
            else
            {
                Move(source, sourcePath, target, targetPath, replace);
            }
        }));

    public void SetLocked(string path, bool locked) => ChangeFile(path, (view, inner) => view.SetLocked(inner, locked));

    public void SetHidden(string path, bool hidden) => ChangeFile(path, (view, inner) => view.SetHidden(inner, hidden));

    public IReadOnlyList<string> ListAttributes(string path) =>
        Read(path, route => (route.Inner == ViewPath.Root ? null : ViewOf(route)?.ListAttributes(route.Inner)) ?? []);

    public byte[]? GetAttribute(string path, string name) =>
        Read(path, route => route.Inner == ViewPath.Root ? null : ViewOf(route)?.GetAttribute(route.Inner, name));

    public void SetAttribute(string path, string name, ReadOnlySpan<byte> value)
    {
        byte[] copy = [.. value];
        ChangeFile(path, (view, inner) => view.SetAttribute(inner, name, copy));
    }

    public void RemoveAttribute(string path, string name) => ChangeFile(path, (view, inner) => view.RemoveAttribute(inner, name));

    public void Dispose()
    {
        using (_context.Gate.Enter())
        {
            _cache.Dispose();
        }
    }

    private static ItemInfo Describe(TreeItem item) =>
        new(item.Name, ImageCache.IdOf(item), IsFolder: true, 0, item.Stamp.ModifiedUtc, IsLocked: false, IsHidden: false);

    /// <summary>The file is whole on the other disk before it leaves its own.</summary>
    private static void Move(ImageView source, string sourcePath, ImageView target, string targetPath, bool replace)
    {
        source.CheckDelete(sourcePath);
        Parcel parcel = source.Transfers.Take(sourcePath) is { } taken && !ScratchNames.Matches(ViewPath.NameOf(targetPath))
            ? taken
            : throw new DiskException(DiskError.CrossDevice, "an open or temporary file moves to another disk only by copying");
        target.Transfers.Put(targetPath, parcel, replace);
        // Where the host ignores case, two paths may be one image, whose only copy of the file must stay.
        if (source.Transfers.Take(sourcePath) is { } still && still.Bytes.Span.SequenceEqual(parcel.Bytes.Span)
            && !source.Image.IsSameFileAs(target.Image))
        {
            source.Delete(sourcePath);
        }
    }

    private DiskException Missing(string path) => new(DiskError.NotFound, $"{_name}{path}: no such file");

    private OpenImage ImageOf(Route route) => _cache.Get(route.Item!, route.Outer, _name + route.Outer);

    private ICachedView? ViewOf(Route route) => route.Item is { IsImage: true } ? ImageOf(route).View : null;

    private UnreadableNote NoteOf(Route route) => new(route.Item!, ImageOf(route).Failure!);

    private UnreadableNote? NoteAt(Route route) =>
        route.Inner.Equals($"/{UnreadableNote.Name}", StringComparison.OrdinalIgnoreCase) ? NoteOf(route) : null;

    private T Guard<T>(string path, Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (DiskException error)
        {
            throw new Messenger(_context.Options, _name).Refusal(path, error);
        }
    }

    private T Read<T>(string path, Func<Route, T> operation, bool mustExist = true)
    {
        using (_context.Gate.Enter())
        {
            Route route = Follow(path);
            return route.Item is null && mustExist ? throw Missing(path) : operation(route);
        }
    }

    private T Change<T>(string path, Func<ImageView, string, T> operation) => Read(path, route => operation(
        Guard(path, () => ReadOnlyReason is { } reason
            ? throw new DiskException(DiskError.ReadOnly, $"it is read-only: {reason}")
            : (route.Inner == ViewPath.Root ? null : ViewOf(route) as ImageView)
                ?? throw new DiskException(DiskError.ReadOnly, "only the files inside an unpacked image can be changed here")),
        route.Inner), mustExist: false);

    private void Change(string path, Action<ImageView, string> operation) => Change(path, (view, inner) =>
    {
        operation(view, inner);
        return true;
    });

    // Copy tools set the mode and attributes of the folder that they fill, which a folder here has no use for.
    private void ChangeFile(string path, Action<ImageView, string> operation)
    {
        if (Read(path, route => route.Inner != ViewPath.Root))
        {
            Change(path, operation);
        }
    }

    private Route Follow(string path)
    {
        TreeItem? item = _tree.Root;
        int end = 0;
        while (item is { IsImage: false } && end < path.Length - 1)
        {
            int start = end + 1;
            end = path.IndexOf('/', start) is >= 0 and int slash ? slash : path.Length;
            item = _tree.Find(item, path[start..end]);
        }

        return item is null && end < path.Length
            ? throw new DiskException(DiskError.FolderNotFound, $"{_name}{path}: no such folder")
            : new Route(item, path[..end], end < path.Length ? path[end..] : ViewPath.Root);
    }

    /// <param name="Item">The image that the path leads into, else the folder at its end, else null.</param>
    /// <param name="Inner">The rest of the path, inside the image.</param>
    private readonly record struct Route(TreeItem? Item, string Outer, string Inner);
}
