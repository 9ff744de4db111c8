using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Microsoft.Win32.SafeHandles;

namespace RetroFs.Vfs.Images;

[UnsupportedOSPlatform("windows")]
internal sealed unsafe class UnixFiles : IHostFiles
{
    private const int WriteAccess = 2, ExclusiveLock = 2, DoNotBlock = 4, PermissionBits = 0xFFF, KindShift = 12;
    private const int CannotSync = 22;
    private const int StatSize = 256, LargestAttribute = 65536;
    private const uint BasicStats = 0x7FF, Unchanged = uint.MaxValue, CopyAclAndAttributes = 1 | 4;

    private static readonly bool IsMac = OperatingSystem.IsMacOS();
    private static readonly bool IsIntelMac = IsMac && RuntimeInformation.ProcessArchitecture == Architecture.X64;

    // Linux's struct statx is the same on every processor, unlike its struct stat.
    private static readonly Dialect Host = IsMac
        ? new(WorkingFolder: -2, NoFollow: 0x20, WouldBlock: 35, CloseOnExec: 0x1000000, EntryKind: 20,
            Device: 0, Inode: 8, Mode: 4, Owner: 16, Group: 20, Length: 96, Modified: 48, Changed: 64)
        : new(WorkingFolder: -100, NoFollow: 0x100, WouldBlock: 11, CloseOnExec: 0x80000, EntryKind: 18,
            Device: 136, Inode: 32, Mode: 28, Owner: 20, Group: 24, Length: 40, Modified: 112, Changed: 96);

    public FileStamp? Stat(string path, bool followLink = true)
    {
        byte* stat = stackalloc byte[StatSize];
        int flags = followLink ? 0 : Host.NoFollow;
        int result = !IsMac ? Libc.Statx(Host.WorkingFolder, path, flags, BasicStats, stat)
            : IsIntelMac ? Libc.StatAtIntelMac(Host.WorkingFolder, path, stat, flags)
            : Libc.StatAt(Host.WorkingFolder, path, stat, flags);
        if (result != 0)
        {
            return null;
        }

        int mode = *(ushort*)(stat + Host.Mode);
        ulong device = IsMac ? *(uint*)(stat + Host.Device) : *(ulong*)(stat + Host.Device);
        return new FileStamp(
            (device, *(ulong*)(stat + Host.Inode)), KindOf(mode >> KindShift), *(long*)(stat + Host.Length),
            TimeAt(stat + Host.Modified), TimeAt(stat + Host.Changed),
            (UnixFileMode)(mode & PermissionBits), *(uint*)(stat + Host.Owner), *(uint*)(stat + Host.Group));
    }

    public List<(string Name, FileKind Kind)> List(string folder)
    {
        nint stream = IsIntelMac ? Libc.OpenFolderIntelMac(folder) : Libc.OpenFolder(folder);
        if (stream == 0)
        {
            throw new IOException(Marshal.GetLastPInvokeErrorMessage());
        }

        List<(string, FileKind)> items = [];
        for (byte* entry; (entry = IsIntelMac ? Libc.ReadFolderIntelMac(stream) : Libc.ReadFolder(stream)) is not null;)
        {
            // The name follows the kind in both layouts of struct dirent.
            string name = RawPath.Decode(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry + Host.EntryKind + 1));
            if (name is not ("." or ".."))
            {
                items.Add((name, KindOf(entry[Host.EntryKind])));
            }
        }

        Libc.CloseFolder(stream);
        return items;
    }

    public SafeFileHandle OpenForReading(string path) => Libc.Open(path, Host.CloseOnExec) is >= 0 and int descriptor
        ? new SafeFileHandle(descriptor, ownsHandle: true)
        : throw new IOException(Marshal.GetLastPInvokeErrorMessage());

    public bool MayWrite(string path) => Libc.Access(path, WriteAccess) == 0;

    public IDisposable? TryLock(string path)
    {
        FileStamp? before = Stat(path);
        SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        // Any other error means a file system without locks. The check before the rename still guards the image there.
        bool isTaken = Libc.Lock(file, ExclusiveLock | DoNotBlock) != 0 && Marshal.GetLastPInvokeError() == Host.WouldBlock;
        // A save replaces the file, so the lock counts only if the path still leads to the one that was opened.
        if (isTaken || Stat(path) != before)
        {
            file.Dispose();
            return null;
        }

        return file;
    }

    public SafeFileHandle CreateReplacement(string path, string original) => new FileStream(path, new FileStreamOptions
    {
        Mode = FileMode.CreateNew,
        Access = FileAccess.Write,
        BufferSize = 0,
        UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite,
    }).SafeFileHandle;

    public bool CopyMetadata(string original, FileStamp stamp, SafeFileHandle replacement)
    {
        bool keptOwner = Libc.ChangeOwner(replacement, stamp.Owner, stamp.Group) == 0;
        if (!keptOwner)
        {
            _ = Libc.ChangeOwner(replacement, Unchanged, stamp.Group);
        }

        CopyAttributes(original, replacement);
        // FAT and some network file systems refuse every chmod, and give all files one mode.
        if (File.GetUnixFileMode(replacement) != stamp.Mode)
        {
            File.SetUnixFileMode(replacement, stamp.Mode);
        }

        return keptOwner;
    }

    // .NET's own flush passes over a failure, which is how a network or a full disk may first report a lost write.
    public void Sync(SafeFileHandle file)
    {
        if (Libc.Sync((int)file.DangerousGetHandle()) != 0 && Marshal.GetLastPInvokeError() is not CannotSync and int error)
        {
            throw new IOException(Marshal.GetPInvokeErrorMessage(error), error);
        }

        if (IsMac)
        {
            // There only F_FULLFSYNC, which .NET uses, empties the drive's cache.
            RandomAccess.FlushToDisk(file);
        }
    }

    public void SyncFolder(string folder)
    {
        // The image is already replaced, so a failure here must not be reported as a failed save.
        if (Libc.Open(folder, Host.CloseOnExec) is >= 0 and int descriptor)
        {
            _ = Libc.Sync(descriptor);
            Libc.Close(descriptor);
        }
    }

    /// <summary>
    /// Extended attributes hold access lists, labels and tags. Those that this user may not set are passed over.
    /// </summary>
    private static void CopyAttributes(string original, SafeFileHandle replacement)
    {
        if (IsMac)
        {
            using SafeFileHandle source = File.OpenHandle(original);
            Libc.CopyFile(source, replacement, 0, CopyAclAndAttributes);
        }
        else if (Libc.ListAttributes(original, null, 0) is > 0 and nint size)
        {
            fixed (byte* names = new byte[size], value = new byte[LargestAttribute])
            {
                byte* end = names + Libc.ListAttributes(original, names, (nuint)size);
                for (byte* name = names; name < end; name += MemoryMarshal.CreateReadOnlySpanFromNullTerminated(name).Length + 1)
                {
                    if (Libc.GetAttribute(original, name, value, LargestAttribute) is >= 0 and nint length)
                    {
                        Libc.SetAttribute(replacement, name, value, (nuint)length, 0);
                    }
                }
            }
        }
    }

    // The top four bits of a mode are also the kind in a folder entry.
    private static FileKind KindOf(int kind) => kind switch
    {
        0 => FileKind.Unknown,
        4 => FileKind.Folder,
        8 => FileKind.File,
        10 => FileKind.Link,
        _ => FileKind.Special,
    };

    private static long TimeAt(byte* time) => *(long*)time * FileStamp.NanosecondsPerSecond + *(uint*)(time + sizeof(long));

    /// <summary>Constants, then offsets in struct dirent and in the result of stat.</summary>
    private readonly record struct Dialect(
        int WorkingFolder, int NoFollow, int WouldBlock, int CloseOnExec, int EntryKind,
        int Device, int Inode, int Mode, int Owner, int Group, int Length, int Modified, int Changed);
}
