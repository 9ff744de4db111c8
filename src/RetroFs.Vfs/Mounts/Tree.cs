using RetroFs.Disks;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>The names of one image: the disk's files, the users' folders and the scratch items, as one tree.</summary>
internal sealed class Tree
{
    private readonly LoadedImage _image;
    private readonly DiskIndex _index;

    public Tree(LoadedImage image, DiskIndex index)
    {
        (_image, _index) = (image, index);
        Folders = new UserFolders(index, Scratch);
    }

    public ScratchSpace Scratch { get; } = new();

    public UserFolders Folders { get; }

    /// <param name="ignored">A disk file to resolve the name without, because it is about to be renamed.</param>
    public Place Locate(string path, Node? ignored = null)
    {
        if (path == ViewPath.Root)
        {
            return new Place(path, Folders.NodeOf(0));
        }

        if (Scratch.Find(path) is var (spelling, item))
        {
            return new Place(spelling, item);
        }

        string folder = ViewPath.FolderOf(path), name = ViewPath.NameOf(path);
        if (Scratch.Find(folder) is var (_, parent))
        {
            return parent.IsFolder
                ? new Place(path, null)
                : throw new DiskException(DiskError.NotAFolder, "it is not in a folder");
        }

        _image.RequirePresent();
        int user = folder == ViewPath.Root ? 0
            : Folders.Find(folder.AsSpan(1)) ?? throw new DiskException(DiskError.FolderNotFound, "no such folder");
        if (user == 0 && Folders.Find(name) is { } other)
        {
            return new Place(path, Folders.NodeOf(other));
        }

        if (ScratchNames.Matches(name))
        {
            return new Place(path, null);
        }

        Target<Node> target =
            _index.Rules.Resolve(name, user, (stored, ordinal) => _index.Nodes.FirstOrDefault(
                node => node != ignored && node.Ordinal == ordinal && node.Label.Folder == user && node.Label.Name == stored));
        return new Place(path, target.File is { IsVisible: true } file ? file : null, target);
    }

    public List<ItemInfo> List(Place place)
    {
        Node folder = place.Require();
        List<ItemInfo> items = folder.IsFolder ? [] : throw new DiskException(DiskError.NotAFolder, "it is not a folder");
        if (!folder.IsScratch)
        {
            _image.RequirePresent();
            int user = folder.Label.Folder;
            items.AddRange(
                Folders.Listed.Where(_ => user == 0).Select(other => Describe(Folders.NodeOf(other), null, place.Path)));
            items.AddRange(_index.Nodes
                .Where(node => node.Label.Folder == user && node.IsVisible)
                .OrderBy(node => node.Stored?.Slot ?? int.MaxValue)
                .Select(node => Describe(node, node.Stored is null ? node.CreatedAs : Show(node).Form, place.Path)));
        }

        items.AddRange(Scratch.In(place.Path).Select(item => Describe(item.Node, null, item.Path)));
        return items;
    }

    /// <param name="path">Gives its name to an item that the disk does not name.</param>
    public ItemInfo Describe(Node node, Form? form, string path)
    {
        FileBuffer? buffer = node.BufferFor(form);
        return new ItemInfo(
            node.Kind == NodeKind.DiskFile ? NameOf(node)
            : node is { Kind: NodeKind.Folder, Label.Folder: > 0 } ? UserFolders.NameOf(node.Label.Folder)
            : ViewPath.NameOf(path),
            node.Id,
            node.IsFolder,
            buffer?.Length ?? LengthOf(node, form),
            node.Kind == NodeKind.Folder ? _image.Modified : node.Modified,
            node.Label.IsLocked || node.Buffers.Exists(open => open.LocksFile),
            node.Label.IsHidden);
    }

    public Shown Show(Node node) => node.Shown ??= _index.Rules.Show(node.Stored!, node.Ordinal);

    /// <summary>The listed name of a disk file.</summary>
    public string NameOf(Node node)
    {
        string name = node.Stored is null ? _index.Rules.NameOf(node.Label, node.CreatedAs!) : Show(node).Name;
        // A file called USER1 gives way to the folder of that name.
        return node.Label.Folder == 0 && Folders.Find(name) is not null ? NameEscaping.EscapeAt(name, 0) : name;
    }

    private int LengthOf(Node node, Form? form) =>
        node.Stored is not { } file || form is null ? 0
        : form.GetType() == Show(node).Form.GetType() ? Show(node).Length
        : form.TryRead(file)?.Length ?? file.Length;
}
