using System.Runtime.InteropServices;
using System.Text;
using RetroFs.Disks;
using RetroFs.Fuse.Platforms;
using RetroFs.Vfs;

namespace RetroFs.Fuse.Native;

/// <summary>The entry points that libfuse calls. They turn pointers into strings and spans, and decide nothing.</summary>
/// <remarks>
/// On every 64-bit ABI the caller owns the arguments, so an entry point leaves out the trailing ones that it does not need,
/// and then serves dialects that differ only in those.
/// </remarks>
internal static unsafe class Callbacks
{
    /// <summary>In <c>fuse_config</c>. The timeouts are doubles, whose zero has no bit set.</summary>
    public static readonly Field EntryTimeout = new(24, 8), NegativeTimeout = new(32, 8), AttributeTimeout = new(40, 8);
    public static readonly Field HardRemove = new(60, 4), UseInode = new(64, 4);

    public const long AtomicTruncate = 0x8, BigWrites = 0x20, CaseInsensitive = 0x20000000;

    // Each mount has a thread of its own, on which libfuse's single-threaded loop makes every call.
    [ThreadStatic]
    private static FuseAdapter? _adapter;

    // One system call brings several requests for one path.
    [ThreadStatic]
    private static string? _lastPath;

    /// <summary>Sends this thread's calls to an adapter.</summary>
    public static void Serve(FuseAdapter adapter) => _adapter = adapter;

    [UnmanagedCallersOnly]
    public static nint Init3(nint connection, nint config)
    {
        // A file has several spellings and may change under us, so the kernel may remember nothing.
        EntryTimeout.Write(config, 0);
        NegativeTimeout.Write(config, 0);
        AttributeTimeout.Write(config, 0);
        HardRemove.Write(config, 1);
        UseInode.Write(config, 1);
        return Guard(connection, static (adapter, connection) => Start(adapter, connection, AtomicTruncate));
    }

    [UnmanagedCallersOnly]
    public static nint Init2(nint connection) =>
        Guard(connection, static (adapter, connection) => Start(adapter, connection, AtomicTruncate | BigWrites));

    [UnmanagedCallersOnly]
    public static int Stat(nint path, nint stat) =>
        Guard((path, stat), static (adapter, a) => adapter.Stat(Path(a.path), Bytes(a.stat, adapter.Platform.Stat.Size)));

    [UnmanagedCallersOnly]
    public static int StatFile(nint path, nint stat, nint file) => Guard((path, stat, file), static (adapter, a) =>
    {
        Span<byte> stat = Bytes(a.stat, adapter.Platform.Stat.Size);
        return adapter.Files.Find(Handle(adapter, a.file)) is { } open
            ? adapter.Describe(open.Info, stat)
            : adapter.Stat(Path(a.path), stat);
    });

    [UnmanagedCallersOnly]
    public static int StatVolume(nint path, nint statvfs) => Guard(
        (path, statvfs),
        static (adapter, a) => adapter.StatVolume(Path(a.path), Bytes(a.statvfs, adapter.Platform.Statvfs.Size)));

    [UnmanagedCallersOnly]
    public static int Access(nint path, int mask) =>
        Guard((path, mask), static (adapter, a) => adapter.Access(Path(a.path), a.mask));

    [UnmanagedCallersOnly]
    public static int ReadFolder(nint path, nint listing, nint filler) => Guard((path, listing, filler), static (adapter, a) =>
    {
        IReadOnlyList<ItemInfo> items = adapter.List(Path(a.path));
        Span<byte> stat = stackalloc byte[adapter.Platform.Stat.Size];
        Fill(a.filler, a.listing, ".", []);
        Fill(a.filler, a.listing, "..", []);
        foreach (ItemInfo item in items)
        {
            adapter.Describe(item, stat);
            Fill(a.filler, a.listing, item.Name, stat);
        }

        return 0;
    });

    [UnmanagedCallersOnly]
    public static int Open(nint path, nint file) =>
        Guard((path, file), static (adapter, a) => Opened(adapter, a.file, adapter.Open(Path(a.path), Flags(a.file))));

    [UnmanagedCallersOnly]
    public static int Create(nint path, ushort mode, nint file) =>
        Guard((path, mode, file), static (adapter, a) => Opened(adapter, a.file, adapter.Create(Path(a.path), a.mode)));

    [UnmanagedCallersOnly]
    public static int Read(nint path, nint buffer, nint size, long offset, nint file) => Guard(
        (buffer, size, offset, file),
        static (adapter, a) => adapter.Files[Handle(adapter, a.file)].Read(a.offset, Bytes(a.buffer, a.size)));

    [UnmanagedCallersOnly]
    public static int Write(nint path, nint buffer, nint size, long offset, nint file) => Guard(
        (buffer, size, offset, file),
        static (adapter, a) => adapter.Write(Handle(adapter, a.file), Flags(a.file), a.offset, Bytes(a.buffer, a.size)));

    [UnmanagedCallersOnly]
    public static int Truncate(nint path, long length) =>
        Guard((path, length), static (adapter, a) => adapter.Truncate(Path(a.path), a.length));

    [UnmanagedCallersOnly]
    public static int TruncateFile(nint path, long length, nint file) => Guard(
        (path, length, file),
        static (adapter, a) =>
            a.file == 0 ? adapter.Truncate(Path(a.path), a.length) : adapter.Truncate(Handle(adapter, a.file), a.length));

    [UnmanagedCallersOnly]
    public static int Flush(nint path, nint file) => Guard(file, static (adapter, file) => adapter.Flush(Handle(adapter, file)));

    [UnmanagedCallersOnly]
    public static int Sync(nint path, int dataOnly, nint file) =>
        Guard(file, static (adapter, file) => adapter.Sync(Handle(adapter, file)));

    [UnmanagedCallersOnly]
    public static int Release(nint path, nint file) =>
        Guard(file, static (adapter, file) => adapter.Release(Handle(adapter, file)));

    [UnmanagedCallersOnly]
    public static int CreateFolder(nint path) => Guard(path, static (adapter, path) => adapter.CreateFolder(Path(path)));

    [UnmanagedCallersOnly]
    public static int Delete(nint path) => Guard(path, static (adapter, path) => adapter.Delete(Path(path)));

    [UnmanagedCallersOnly]
    public static int DeleteFolder(nint path) => Guard(path, static (adapter, path) => adapter.DeleteFolder(Path(path)));

    [UnmanagedCallersOnly]
    public static int Rename3(nint from, nint to, int flags) =>
        Guard((from, to, flags), static (adapter, a) => adapter.Rename(Path(a.from), Path(a.to), a.flags));

    [UnmanagedCallersOnly]
    public static int Rename2(nint from, nint to) =>
        Guard((from, to), static (adapter, a) => adapter.Rename(Path(a.from), Path(a.to), 0));

    /// <summary>
    /// <c>mode_t</c> has 16 bits on macOS, and Linux uses no more. A deleted file has no path, and no lock to keep.
    /// </summary>
    [UnmanagedCallersOnly]
    public static int ChangeMode(nint path, ushort mode) =>
        Guard((path, mode), static (adapter, a) => a.path == 0 ? 0 : adapter.ChangeMode(Path(a.path), a.mode));

    [UnmanagedCallersOnly]
    public static int ChangeFlags(nint path, uint flags) =>
        Guard((path, flags), static (adapter, a) => adapter.ChangeFlags(Path(a.path), a.flags));

    /// <summary>Owners and times, which the disks do not have, and which copy tools insist on setting.</summary>
    [UnmanagedCallersOnly]
    public static int Accept() => 0;

    /// <summary>Links and device nodes. Programs that know FAT expect this code, and fall back to a copy or a rename.</summary>
    [UnmanagedCallersOnly]
    public static int Refuse() => -Errno.EPERM;

    [UnmanagedCallersOnly]
    public static int GetAttribute(nint path, nint name, nint value, nint size) => Get(path, name, value, size, 0);

    [UnmanagedCallersOnly]
    public static int GetAttributeAt(nint path, nint name, nint value, nint size, uint position) =>
        Get(path, name, value, size, position);

    [UnmanagedCallersOnly]
    public static int SetAttribute(nint path, nint name, nint value, nint size, int flags) =>
        Set(path, name, value, size, flags, 0);

    [UnmanagedCallersOnly]
    public static int SetAttributeAt(nint path, nint name, nint value, nint size, int flags, uint position) =>
        Set(path, name, value, size, flags, position);

    [UnmanagedCallersOnly]
    public static int ListAttributes(nint path, nint names, nint size) =>
        Guard((path, names, size), static (adapter, a) => adapter.Attributes.List(Path(a.path), Bytes(a.names, a.size)));

    [UnmanagedCallersOnly]
    public static int RemoveAttribute(nint path, nint name) =>
        GuardAttribute(name, path, static (attributes, name, path) => attributes.Remove(Path(path), name));

    private static int Get(nint path, nint name, nint value, nint size, uint position) => GuardAttribute(
        name,
        (path, value, size, position),
        static (attributes, name, a) => attributes.Get(Path(a.path), name, Bytes(a.value, a.size), a.position));

    private static int Set(nint path, nint name, nint value, nint size, int flags, uint position) => GuardAttribute(
        name,
        (path, value, size, flags, position),
        static (attributes, name, a) => attributes.Set(Path(a.path), name, Bytes(a.value, a.size), a.flags, a.position));

    /// <summary>Linux asks for <c>security.capability</c> before every write, so a foreign name never reaches the view.</summary>
    private static int GuardAttribute<T>(nint name, T arguments, Func<ExtendedAttributes, string, T, int> call) => Guard(
        (name, arguments, call),
        static (adapter, a) => adapter.Attributes.Supports(Text(a.name))
            ? a.call(adapter.Attributes, Encoding.UTF8.GetString(Text(a.name)), a.arguments)
            : -adapter.Platform.Errno.ENOTSUP);

    /// <summary>
    /// An exception that reached libfuse would end the process. The arguments are passed so that no closure is made.
    /// </summary>
    private static int Guard<T>(T arguments, Func<FuseAdapter, T, int> call)
    {
        if (_adapter is not { } adapter)
        {
            return -Errno.EIO;
        }

        try
        {
            return call(adapter, arguments);
        }
        catch (Exception failure)
        {
            return adapter.Fail(failure);
        }
    }

    private static int Start(FuseAdapter adapter, nint connection, long features)
    {
        FusePlatform platform = adapter.Platform;
        long wanted = platform.Wanted.Read(connection) | (platform.Capable.Read(connection) & features);
        platform.Wanted.Write(connection, wanted | (platform.IsDarwin ? CaseInsensitive : 0));
        adapter.Start();
        return 0;
    }

    private static int Opened(FuseAdapter adapter, nint file, long handle)
    {
        adapter.Platform.FileHandle.Write(file, handle);
        return 0;
    }

    /// <summary>libfuse grows the listing itself, and reports its own failure to do so. Version 2 takes no flags.</summary>
    private static void Fill(nint filler, nint listing, string name, ReadOnlySpan<byte> stat)
    {
        fixed (byte* text = Libc.Text(name), details = stat)
        {
            ((delegate* unmanaged<nint, byte*, byte*, long, int, int>)filler)(listing, text, details, 0, 0);
        }
    }

    private static long Handle(FuseAdapter adapter, nint file) => file == 0 ? 0 : adapter.Platform.FileHandle.Read(file);

    private static int Flags(nint file) => (int)FusePlatform.OpenFlags.Read(file);

    private static Span<byte> Bytes(nint start, nint length) => new((void*)start, checked((int)length));

    private static ReadOnlySpan<byte> Text(nint text) => MemoryMarshal.CreateReadOnlySpanFromNullTerminated((byte*)text);

    private static string Path(nint path)
    {
        if (path == 0)
        {
            throw new DiskException(DiskError.NotFound, "the file was deleted");
        }

        ReadOnlySpan<byte> bytes = Text(path);
        return _lastPath is { } last && Ascii.Equals(bytes, last) ? last : _lastPath = Encoding.UTF8.GetString(bytes);
    }
}
