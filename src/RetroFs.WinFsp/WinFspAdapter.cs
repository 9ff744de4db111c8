using RetroFs.Disks;
using RetroFs.Vfs;
using RetroFs.WinFsp.Native;

namespace RetroFs.WinFsp;

/// <summary>The WinFsp operations of one drive, as calls to its view. What one throws goes through <see cref="Fail"/>.</summary>
internal sealed class WinFspAdapter(IMountedView view, byte[] security, Action<Exception> onFault, Action onDriverLost)
{
    public const uint FolderOption = 0x1, DeleteOnCloseOption = 0x1000, DeleteAtCleanup = 0x1;
    public const uint ReadAccess = 0x1, WriteAccess = 0x2, AppendAccess = 0x4;
    public const uint Supersede = 0, Overwrite = 4, OverwriteIf = 5;
    public const FileAttributes Unchanged = (FileAttributes)(-1);

    private const int DispositionShift = 24;
    private const UnixFileMode LockedMode = UnixFileMode.UserRead | UnixFileMode.GroupRead | UnixFileMode.OtherRead;

    private readonly Dictionary<nint, OpenItem> _items = [];
    private nint _lastContext;

    /// <summary>Guards the open items. WinFsp calls on several threads.</summary>
    public Lock Lock { get; } = new();

    public byte[] Security => security;

    public OpenItem this[nint context] => _items[context];

    public NtStatus Fail(Exception failure)
    {
        if (failure is DiskException refusal)
        {
            return NtStatuses.Of(refusal.Error);
        }

        onFault(failure);
        return NtStatus.UnexpectedIoError;
    }

    public void LoseDriver() => onDriverLost();

    public VolumeInfo DescribeVolume() => Records.Describe(view.GetSpace("/"), view.Label);

    public ItemInfo? Find(string path) => view.Find(path);

    /// <summary>The path as it is listed, or null if that differs by more than case, which the driver would not accept.</summary>
    public string? Normalize(string path)
    {
        string listed = "";
        foreach (string name in path.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            listed = $"{listed}/{view.Find($"{listed}/{name}")?.Name}";
        }

        return listed.Equals(path, StringComparison.OrdinalIgnoreCase) ? listed : null;
    }

    public NtStatus Create(string path, uint options, FileAttributes attributes, out nint context)
    {
        if ((options & FolderOption) != 0)
        {
            view.CreateFolder(path);
            return Open(path, options, 0, out context);
        }

        context = 0;
        bool locked = attributes.HasFlag(FileAttributes.ReadOnly);
        if (locked && (options & DeleteOnCloseOption) != 0)
        {
            return NtStatus.CannotDelete;
        }

        IOpenFile file = view.Create(path, locked ? LockedMode : LockedMode | UnixFileMode.UserWrite);
        try
        {
            SetAttributes(path, file.Info, attributes);
        }
        catch
        {
            file.Dispose();
            throw;
        }

        context = Add(new OpenItem(view, path, file.Info, file));
        return NtStatus.Success;
    }

    public NtStatus Open(string path, uint options, uint access, out nint context)
    {
        context = 0;
        if (view.Find(path) is not { } found)
        {
            return NtStatus.ObjectNameNotFound;
        }

        // Such an open is not asked about again before its delete, which cannot fail.
        if ((options & DeleteOnCloseOption) != 0 && CanDelete(path) is not NtStatus.Success and var refusal)
        {
            return refusal;
        }

        var item = new OpenItem(view, path, found);
        bool willBeEmptied = options >> DispositionShift is Supersede or Overwrite or OverwriteIf;
        if (!found.IsFolder && !willBeEmptied && (access & (ReadAccess | WriteAccess | AppendAccess)) != 0)
        {
            item.Content((access & (WriteAccess | AppendAccess)) != 0 ? OpenMode.Write : OpenMode.Read);
        }

        context = Add(item);
        return NtStatus.Success;
    }

    public void Empty(OpenItem item, FileAttributes attributes, bool replaceAttributes)
    {
        ItemInfo info = item.Content(OpenMode.Write | OpenMode.Truncate).Info;
        SetAttributes(item.Path, info, replaceAttributes ? attributes : attributes | Records.AttributesOf(info));
    }

    /// <summary>Returns the count written.</summary>
    /// <param name="constrained">A mapped page, which must not make the file grow.</param>
    public static int Write(OpenItem item, ReadOnlySpan<byte> data, long offset, bool toEnd, bool constrained)
    {
        if (constrained)
        {
            data = data[..(int)Math.Clamp(item.Info.Length - offset, 0, data.Length)];
        }

        if (toEnd && !constrained)
        {
            item.Content(OpenMode.Write).Append(data);
        }
        else if (!data.IsEmpty)
        {
            item.Write(offset, data);
        }

        return data.Length;
    }

    public static void SetSize(OpenItem item, long size, bool isAllocation)
    {
        if (!isAllocation || size < item.Info.Length)
        {
            item.SetLength(size);
        }
    }

    public void SetAttributes(string path, in ItemInfo present, FileAttributes attributes)
    {
        if (attributes == Unchanged)
        {
            return;
        }

        if (attributes.HasFlag(FileAttributes.Hidden) != present.IsHidden)
        {
            view.SetHidden(path, !present.IsHidden);
        }

        if (attributes.HasFlag(FileAttributes.ReadOnly) != present.IsLocked)
        {
            view.SetLocked(path, !present.IsLocked);
        }
    }

    public NtStatus CanDelete(string path)
    {
        try
        {
            view.CheckDelete(path);
            return NtStatus.Success;
        }
        catch (DiskException refusal) when (refusal.Error == DiskError.Locked)
        {
            return NtStatus.CannotDelete;
        }
    }

    public void Rename(OpenItem renamed, string from, string to, bool replace)
    {
        view.Rename(from, to, replace);
        foreach (OpenItem item in _items.Values)
        {
            if (item.Id == renamed.Id)
            {
                item.Path = to;
            }
            else if (item.Path.StartsWith(from + '/', StringComparison.OrdinalIgnoreCase))
            {
                item.Path = to + item.Path[from.Length..];
            }
        }
    }

    public int ReadFolder(OpenItem folder, string? marker, Span<byte> buffer)
    {
        if (marker is null || folder.Listing is null)
        {
            folder.Listing = new FolderListing(view, folder.Path, folder.Info);
        }

        return folder.Listing.Read(marker, buffer);
    }

    public void FlushAll()
    {
        foreach (OpenItem item in _items.Values)
        {
            item.Sync();
        }
    }

    /// <summary>
    /// The program has closed its handle. The close itself may come much later, after writes through a mapping.
    /// </summary>
    public void Cleanup(OpenItem item, string? path, uint flags)
    {
        if ((flags & DeleteAtCleanup) == 0)
        {
            item.Flush();
        }
        else if (item.Info.IsFolder)
        {
            view.DeleteFolder(path ?? item.Path);
        }
        else
        {
            view.Delete(path ?? item.Path);
        }
    }

    public void Close(nint context)
    {
        _items.Remove(context, out OpenItem? item);
        item?.Dispose();
    }

    /// <summary>Files that are open when the drive goes get no close from the driver.</summary>
    public void CloseAll()
    {
        lock (Lock)
        {
            Array.ForEach([.. _items.Keys], Close);
        }
    }

    private nint Add(OpenItem item)
    {
        _items.Add(++_lastContext, item);
        return _lastContext;
    }
}
