using RetroFs.Disks;
using RetroFs.Vfs;

namespace RetroFs.WinFsp;

/// <summary>The item that was opened, wherever it has gone since. It never becomes another that took its name.</summary>
internal sealed class HeldItem(DrivePath path, Entry found)
{
    private volatile DrivePath _path = path;
    private IItem _item = found.Item;
    private ItemInfo _lastSeen = found.Info;

    public ulong Id { get; } = found.Info.Id;

    /// <summary>May be set from another open's thread, when that renames the item.</summary>
    public DrivePath Path
    {
        get => _path;
        set => _path = value;
    }

    /// <summary>Calls go on after a delete, until the close.</summary>
    public ItemInfo Info
    {
        get
        {
            Refresh();
            return _lastSeen;
        }
    }

    /// <summary>If it is gone, its calls throw NotFound.</summary>
    public IItem Item
    {
        get
        {
            Refresh();
            return _item;
        }
    }

    /// <summary>A name by which its folder finds it now.</summary>
    public string RequireName()
    {
        DrivePath path = _path;
        path.RequireFolder();
        if (Find(path.Name) is not null)
        {
            return path.Name;
        }

        return Find(Info.Name)?.Info.Name ?? throw new DiskException(DiskError.NotFound, $"{path.Name}: no such file");
    }

    /// <summary>Takes the form that its name now gives it.</summary>
    public void LookUpAgain()
    {
        if (Find(_path.Name) is { } entry)
        {
            _item = entry.Item;
            _lastSeen = entry.Info;
        }
    }

    private void Refresh()
    {
        try
        {
            _lastSeen = _item.Info;
        }
        catch (DiskException error) when (error.Error == DiskError.NotFound)
        {
            LookUpAgain();
        }
    }

    private Entry? Find(string name)
    {
        try
        {
            return _path.Folder?.Find(name) is { } entry && entry.Info.Id == Id ? entry : null;
        }
        catch (DiskException error) when (error.Error == DiskError.NotFound)
        {
            return null;
        }
    }
}
