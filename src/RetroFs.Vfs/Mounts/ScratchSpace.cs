using RetroFs.Disks;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Mounts;

/// <summary>The files and folders that live in memory only, by path.</summary>
internal sealed class ScratchSpace
{
    private readonly Dictionary<string, (string Path, Node Node)> _items = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The files whose bytes would be missed: neither litter, nor empty, nor still in the image.</summary>
    public IEnumerable<FileBuffer> Unsaved => _items.Values
        .Where(item => item.Node is { IsFolder: false, Buffers: [{ Length: > 0 }] }
            && !ScratchNames.IsLitter(ViewPath.NameOf(item.Path)))
        .Where(item => item.Node.Original is null || item.Node.Buffers[0].State != BufferState.Clean)
        .Select(item => item.Node.Buffers[0]);

    /// <summary>Whether a program may be in the middle of using any of it.</summary>
    public bool IsInUse => _items.Keys.Any(path => !ScratchNames.IsLitter(ViewPath.NameOf(path)));

    public IEnumerable<(string Path, Node Node)> All => _items.Values;

    public (string Path, Node Node)? Find(string path) =>
        _items.Count > 0 && _items.TryGetValue(path, out var item) ? item : null;

    public IEnumerable<(string Path, Node Node)> In(string folder) =>
        _items.Values.Where(item => ViewPath.FolderOf(item.Path).Equals(folder, StringComparison.OrdinalIgnoreCase));

    public void RequireSlot()
    {
        if (_items.Count >= Limits.ScratchItems)
        {
            throw new DiskException(DiskError.CatalogFull, $"there are {Limits.ScratchItems} temporary files; delete some");
        }
    }

    public void RequireRoom(long growth)
    {
        if (growth > 0
            && growth + _items.Values.SelectMany(item => item.Node.Buffers)
                .Sum(buffer => (long)buffer.Length) > Limits.ScratchBytes)
        {
            throw new DiskException(
                DiskError.DiskFull, $"temporary files fill {Limits.ScratchBytes / Limits.Megabyte} MB; delete some");
        }
    }

    /// <summary>A placeholder looks like an ordinary file, so it must take no bytes that would never reach the disk.</summary>
    public void RequireNoPlaceholder(string path)
    {
        if (ScratchNames.IsPlaceholder(ViewPath.NameOf(path)) && Find(path) is not null && Find(ViewPath.FolderOf(path)) is null)
        {
            throw new DiskException(DiskError.NameTooLong, "the disk has no room for this name; rename the file first");
        }
    }

    public void Add(string path, Node node)
    {
        _items[path] = (path, node);
        node.Buffers.ForEach(buffer => buffer.Path = path);
    }

    public void Remove(string path) => _items.Remove(path);

    /// <summary>Moves an item, with all that is in it.</summary>
    public void Move(string from, string to)
    {
        (string Path, Node Node)[] moved = [.. _items.Values.Where(item => ViewPath.IsWithin(item.Path, from))];
        Array.ForEach(moved, item => Remove(item.Path));
        Array.ForEach(moved, item => Add(to + item.Path[from.Length..], item.Node));
    }
}
