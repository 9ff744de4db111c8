using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Mounts;

/// <summary>The view of one image.</summary>
internal sealed class ImageView : ICachedView
{
    private readonly ImageScope _scope;
    private readonly DiskIndex _index;
    private readonly FileStore _store;
    private readonly Tree _tree;
    private readonly OpenFiles _files;
    private readonly Remover _remover;
    private readonly Renamer _renamer;
    private readonly ItemAttributes _attributes;

    public ImageView(ViewContext context, LoadedImage image, string source, ulong rootId)
    {
        Source = source;
        _scope = new ImageScope(context, image);
        _index = new DiskIndex(image, context.Options.View, rootId);
        _store = new FileStore(_index);
        _tree = new Tree(image, _index);
        _files = new OpenFiles(_scope, _index, _store, _tree);
        _remover = new Remover(_scope, _index, _tree, _files);
        _renamer = new Renamer(_scope, _index, _store, _tree, _files, _remover);
        _attributes = new ItemAttributes(_scope, _index, _store, _tree);
        Transfers = new Transfers(_scope, _index, _store, _tree, _files);
    }

    public event Action<ListingChange>? ListingChanged
    {
        add => _scope.ListingChanged += value;
        remove => _scope.ListingChanged -= value;
    }

    public string Source { get; }

    public string Label => Path.GetFileNameWithoutExtension(Source);

    public string? ReadOnlyReason => _scope.Run(ViewPath.Root, () => Image.ReadOnlyReason);

    public bool IsBusy => _files.Any || _tree.Scratch.IsInUse || _tree.Folders.AnyMade || Image.IsWatching;

    public long Weight => Image.Length;

    public LoadedImage Image => _scope.Image;

    public Transfers Transfers { get; }

    public ItemInfo? Find(string path) =>
        At<ItemInfo?>(path, place => place.Node is { } node ? _tree.Describe(node, place.Form, place.Path) : null);

    public IReadOnlyList<ItemInfo> List(string path) => At(path, _tree.List);

    public SpaceInfo GetSpace(string path) => _scope.Run(path, () =>
    {
        Room all = _index.Volume.Capacity, free = _store.Available();
        return new SpaceInfo(_index.Volume.UnitSize, all.Units, free.Units, all.Slots, free.Slots);
    });

    public IOpenFile Open(string path, OpenMode mode) => At(path, place => _files.Open(place, mode));

    public IOpenFile Create(string path, UnixFileMode mode) =>
        At(path, place => _files.Create(place, place.MakesScratch(mode), isLocked: !mode.HasFlag(UnixFileMode.UserWrite)));

    public void CreateFolder(string path) => At(path, place =>
    {
        Image.RequireWritable();
        if (place.Node is not { Kind: NodeKind.Folder, Label.Folder: > 0 } folder || _tree.Folders.IsListed(folder.Label.Folder))
        {
            place.RequireVacant();
        }

        if (_tree.Folders.Parse(path.AsSpan(1)) is { } user)
        {
            _tree.Folders.Make(user);
        }
        else if (place.Target is null)
        {
            _tree.Scratch.RequireSlot();
            _tree.Scratch.Add(path, _index.NewNode(NodeKind.ScratchFolder));
        }
        else
        {
            int last = _index.Volume.Folders.Count;
            throw new DiskException(
                DiskError.NotPermitted, last == 0 ? "the disk has no folders" : $"the only folders are user1 to user{last}");
        }
    });

    public void Delete(string path) => At(path, _remover.DeleteFile);

    public void DeleteFolder(string path) => At(path, _remover.DeleteFolder);

    public void CheckDelete(string path) => At(path, _remover.Check);

    public void Rename(string from, string to, bool replace) =>
        _scope.Run($"{from} to {to[1..]}", () => _renamer.Rename(from, to, replace));

    public void SetLocked(string path, bool locked) => At(path, place => _attributes.SetLocked(place, locked));

    public void SetHidden(string path, bool hidden) => At(path, place => _attributes.SetHidden(place, hidden));

    public IReadOnlyList<string> ListAttributes(string path) => At(path, place => _attributes.List(place.Require()));

    public byte[]? GetAttribute(string path, string name) => At(path, place => _attributes.Get(place.Require(), name));

    public void SetAttribute(string path, string name, ReadOnlySpan<byte> value)
    {
        byte[] copy = [.. value];
        At(path, place => _attributes.Set(place, name, copy));
    }

    public void RemoveAttribute(string path, string name) => At(path, place => _attributes.Remove(place.Require(), name));

    public void Dispose() => _scope.Run(ViewPath.Root, () =>
    {
        _files.CloseAll();
        foreach (FileBuffer buffer in _tree.Scratch.Unsaved)
        {
            _scope.Rescue(buffer, "a temporary file was left at unmount");
        }

        foreach ((string path, Node node) in _tree.Scratch.All.ToList())
        {
            _tree.Scratch.Remove(path);
            node.Kind = NodeKind.Gone;
            _files.Release(node);
        }

        Image.Dispose();
    });

    private T At<T>(string path, Func<Place, T> operation) => _scope.Run(path, () => operation(_tree.Locate(path)));

    private void At(string path, Action<Place> operation) => _scope.Run(path, () => operation(_tree.Locate(path)));
}
