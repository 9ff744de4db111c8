using RetroFs.Disks;
using RetroFs.Fuse.Platforms;
using RetroFs.Vfs;

namespace RetroFs.Fuse;

/// <summary>The FUSE operations of one mount, as calls to its view, in every dialect.</summary>
/// <remarks>Each returns 0, a count or a negative errno. What one throws goes through <see cref="Fail"/>.</remarks>
internal sealed class FuseAdapter(IMountedView view, FusePlatform platform, Owner owner, Action<Exception> onFault)
{
    public const int AccessModeMask = 3, RenameNoReplace = 1;
    public const uint SystemImmutableFlag = 0x20000;

    private const int ExecuteAccess = 1, WriteAccess = 2, PermissionMask = 0b111_111_111;

    private readonly TaskCompletionSource _started = new();

    public FusePlatform Platform => platform;

    public OpenFiles Files { get; } = new();

    public ListedNames Listed { get; } = new();

    public ExtendedAttributes Attributes { get; } = new(view, platform);

    /// <summary>Completes when the kernel has greeted us.</summary>
    public Task Started => _started.Task;

    public void Start() => _started.TrySetResult();

    public int Fail(Exception failure)
    {
        if (failure is DiskException refusal)
        {
            return -platform.Errno.Of(refusal.Error);
        }

        onFault(failure);
        return -Errno.EIO;
    }

    public int Stat(string path, Span<byte> stat) => view.Find(path) is { } item ? Describe(item, stat) : -Errno.ENOENT;

    public int Describe(in ItemInfo item, Span<byte> stat)
    {
        platform.Stat.Write(stat, item, owner);
        return 0;
    }

    public IReadOnlyList<ItemInfo> List(string path)
    {
        IReadOnlyList<ItemInfo> items = view.List(path);
        Listed.Note(path, items.Count);
        return items;
    }

    public int StatVolume(string path, Span<byte> statvfs)
    {
        platform.Statvfs.Write(statvfs, view.GetSpace(path));
        return 0;
    }

    /// <summary>Editors ask this to learn that a file is locked. The answer holds for root too.</summary>
    public int Access(string path, int mask) => view.Find(path) switch
    {
        null => -Errno.ENOENT,
        { IsFolder: false } when (mask & ExecuteAccess) != 0 => -Errno.EACCES,
        not null when (mask & WriteAccess) != 0 && view.ReadOnlyReason is not null => -Errno.EROFS,
        { IsFolder: false, IsLocked: true } when (mask & WriteAccess) != 0 => -Errno.EACCES,
        _ => 0,
    };

    /// <summary>Returns the handle's number.</summary>
    public long Open(string path, int flags) => Files.Add(view.Open(
        path,
        (flags & platform.TruncateFlag) != 0 ? OpenMode.Write | OpenMode.Truncate
        : (flags & AccessModeMask) != 0 ? OpenMode.Write
        : OpenMode.Read));

    /// <summary>Returns the handle's number.</summary>
    public long Create(string path, int mode) => Files.Add(view.Create(path, (UnixFileMode)(mode & PermissionMask)));

    /// <param name="flags">Those of this write, not of the open: a mapped page is never appended.</param>
    public int Write(long handle, int flags, long offset, ReadOnlySpan<byte> data)
    {
        if ((flags & platform.AppendFlag) != 0)
        {
            // The kernel's idea of the end is stale once the file has grown under another spelling.
            Files[handle].Append(data);
        }
        else
        {
            Files[handle].Write(offset, data);
        }

        return data.Length;
    }

    public int Truncate(long handle, long length)
    {
        Files[handle].SetLength(length);
        return 0;
    }

    public int Truncate(string path, long length)
    {
        using IOpenFile file = view.Open(path, OpenMode.Write);
        file.SetLength(length);
        file.Flush();
        return 0;
    }

    public int Flush(long handle)
    {
        Files[handle].Flush();
        return 0;
    }

    /// <summary>Programs take EINVAL from fsync to mean "no need", so refused content must fail as something else.</summary>
    public int Sync(long handle)
    {
        try
        {
            return Flush(handle);
        }
        catch (DiskException refusal) when (platform.Errno.Of(refusal.Error) == Errno.EINVAL)
        {
            return -Errno.EIO;
        }
    }

    public int Release(long handle)
    {
        Files.Close(handle);
        return 0;
    }

    public int CreateFolder(string path)
    {
        view.CreateFolder(path);
        return 0;
    }

    public int Delete(string path)
    {
        view.Delete(path);
        return 0;
    }

    public int DeleteFolder(string path)
    {
        view.DeleteFolder(path);
        return 0;
    }

    public int Rename(string from, string to, int flags)
    {
        if ((flags & ~RenameNoReplace) != 0)
        {
            return -Errno.EINVAL;
        }

        view.Rename(from, to, replace: flags == 0);
        return 0;
    }

    public int ChangeMode(string path, int mode)
    {
        view.SetLocked(path, (mode & StatLayout.OwnerWrite) == 0);
        return 0;
    }

    /// <summary>Finder's Locked, and the hidden flag.</summary>
    public int ChangeFlags(string path, uint flags)
    {
        view.SetHidden(path, (flags & StatLayout.HiddenFlag) != 0);
        view.SetLocked(path, (flags & (StatLayout.ImmutableFlag | SystemImmutableFlag)) != 0);
        return 0;
    }
}
