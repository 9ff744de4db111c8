using System.Runtime.InteropServices;
using RetroFs.Vfs;

namespace RetroFs.WinFsp.Native;

/// <summary>The entry points that WinFsp calls. They turn pointers into strings and spans, and decide nothing.</summary>
/// <remarks>A BOOLEAN is a byte. The first argument is always the <see cref="FileSystem"/>.</remarks>
internal static unsafe class Callbacks
{
    [UnmanagedCallersOnly]
    public static NtStatus GetVolumeInfo(nint system, nint info) =>
        Do(system, adapter => *(VolumeInfo*)info = adapter.DescribeVolume());

    /// <summary>From these attributes WinFsp itself refuses to write, delete or replace a read-only file.</summary>
    [UnmanagedCallersOnly]
    public static NtStatus GetSecurityByName(nint system, nint path, nint attributes, nint descriptor, nint size) =>
        Ask(system, adapter =>
        {
            if (adapter.Find(Path(path)) is not { } item)
            {
                return NtStatus.ObjectNameNotFound;
            }

            if (attributes != 0)
            {
                *(FileAttributes*)attributes = Records.AttributesOf(item);
            }

            return CopySecurity(adapter.Security, descriptor, (nuint*)size);
        });

    [UnmanagedCallersOnly]
    public static NtStatus GetSecurity(nint system, nint context, nint descriptor, nint size) =>
        Ask(system, adapter => CopySecurity(adapter.Security, descriptor, (nuint*)size));

    /// <summary>The disks have no owners, and a program that saves through a temporary file copies the old one's.</summary>
    [UnmanagedCallersOnly]
    public static NtStatus SetSecurity(nint system, nint context, uint parts, nint descriptor) => NtStatus.Success;

    [UnmanagedCallersOnly]
    public static NtStatus Create(
        nint system, nint path, uint options, uint access, FileAttributes attributes, nint descriptor, long allocation,
        nint context, nint info) => Ask(system, adapter =>
            Opened(adapter, adapter.Create(Path(path), options, attributes, out nint opened), opened, (nint*)context,
                (OpenDetails*)info));

    [UnmanagedCallersOnly]
    public static NtStatus Open(nint system, nint path, uint options, uint access, nint context, nint info) =>
        Ask(system, adapter =>
        Opened(adapter, adapter.Open(Path(path), options, access, out nint opened), opened, (nint*)context, (OpenDetails*)info));

    [UnmanagedCallersOnly]
    public static NtStatus Overwrite(
        nint system, nint context, FileAttributes attributes, byte replace, long allocation, nint info) =>
        Describe(system, context, info, (adapter, item) => adapter.Empty(item, attributes, replace != 0));

    [UnmanagedCallersOnly]
    public static void Cleanup(nint system, nint context, nint path, uint flags) =>
        Do(system, adapter => adapter.Cleanup(adapter[context], path == 0 ? null : Path(path), flags));

    [UnmanagedCallersOnly]
    public static void Close(nint system, nint context) => Do(system, adapter => adapter.Close(context));

    [UnmanagedCallersOnly]
    public static NtStatus Read(nint system, nint context, nint buffer, long offset, int length, nint transferred) =>
        Ask(system, adapter =>
        {
            IOpenFile file = adapter[context].Content(OpenMode.Read);
            *(int*)transferred = file.Read(offset, Bytes(buffer, length));
            return *(int*)transferred == 0 && offset >= file.Info.Length ? NtStatus.EndOfFile : NtStatus.Success;
        });

    [UnmanagedCallersOnly]
    public static NtStatus Write(
        nint system, nint context, nint buffer, long offset, int length, byte toEnd, byte constrained, nint transferred,
        nint info) =>
        Describe(system, context, info, (_, item) =>
            *(int*)transferred = WinFspAdapter.Write(item, Bytes(buffer, length), offset, toEnd != 0, constrained != 0));

    /// <summary>Without a context, the whole volume.</summary>
    [UnmanagedCallersOnly]
    public static NtStatus Flush(nint system, nint context, nint info) =>
        context == 0 ? Do(system, adapter => adapter.FlushAll()) : Describe(system, context, info, (_, item) => item.Sync());

    [UnmanagedCallersOnly]
    public static NtStatus GetFileInfo(nint system, nint context, nint info) => Describe(system, context, info, (_, _) => { });

    /// <summary>The disks have no dates, so the times are accepted and dropped.</summary>
    [UnmanagedCallersOnly]
    public static NtStatus SetBasicInfo(
        nint system, nint context, FileAttributes attributes, long created, long accessed, long written, long changed,
        nint info) =>
        Describe(system, context, info, (adapter, item) => adapter.SetAttributes(item.Path, item.Info, attributes));

    [UnmanagedCallersOnly]
    public static NtStatus SetFileSize(nint system, nint context, long size, byte isAllocation, nint info) =>
        Describe(system, context, info, (_, item) => WinFspAdapter.SetSize(item, size, isAllocation != 0));

    [UnmanagedCallersOnly]
    public static NtStatus CanDelete(nint system, nint context, nint path) =>
        Ask(system, adapter => adapter.CanDelete(Path(path)));

    [UnmanagedCallersOnly]
    public static NtStatus Rename(nint system, nint context, nint from, nint to, byte replace) =>
        Do(system, adapter => adapter.Rename(adapter[context], Path(from), Path(to), replace != 0));

    /// <summary>The driver applies the pattern itself.</summary>
    [UnmanagedCallersOnly]
    public static NtStatus ReadDirectory(
        nint system, nint context, nint pattern, nint marker, nint buffer, int length, nint transferred) =>
        Do(system, adapter =>
            *(int*)transferred = adapter.ReadFolder(adapter[context], Marshal.PtrToStringUni(marker), Bytes(buffer, length)));

    [UnmanagedCallersOnly]
    public static void DispatcherStopped(nint system, byte normally)
    {
        if (normally == 0)
        {
            Do(system, adapter => adapter.LoseDriver());
        }
    }

    /// <summary>An exception that reached WinFsp would end the process.</summary>
    private static NtStatus Ask(nint system, Func<WinFspAdapter, NtStatus> call)
    {
        WinFspAdapter adapter = GCHandle<WinFspAdapter>.FromIntPtr(((FileSystem*)system)->UserContext).Target;
        try
        {
            lock (adapter.Lock)
            {
                return call(adapter);
            }
        }
        catch (Exception failure)
        {
            return adapter.Fail(failure);
        }
    }

    private static NtStatus Do(nint system, Action<WinFspAdapter> call) => Ask(system, adapter =>
    {
        call(adapter);
        return NtStatus.Success;
    });

    /// <summary>Acts on an open item, and then tells the driver how it stands.</summary>
    private static NtStatus Describe(nint system, nint context, nint info, Action<WinFspAdapter, OpenItem> call) =>
        Do(system, adapter =>
        {
            call(adapter, adapter[context]);
            *(FileDetails*)info = Records.Describe(adapter[context].Info);
        });

    private static NtStatus Opened(WinFspAdapter adapter, NtStatus status, nint opened, nint* context, OpenDetails* details)
    {
        if (status != NtStatus.Success)
        {
            return status;
        }

        try
        {
            details->FileInfo = Records.Describe(adapter[opened].Info);
            if (adapter.Normalize(adapter[opened].Path)?.Replace('/', '\\') is { } listed
                && listed.TryCopyTo(new Span<char>(details->NormalizedName, details->NormalizedNameSize / sizeof(char))))
            {
                details->NormalizedNameSize = (ushort)(listed.Length * sizeof(char));
            }
        }
        catch
        {
            // The driver never closes an open that failed.
            adapter.Close(opened);
            throw;
        }

        *context = opened;
        return status;
    }

    private static NtStatus CopySecurity(byte[] security, nint descriptor, nuint* size)
    {
        if (size is null)
        {
            return NtStatus.Success;
        }

        bool fits = *size >= (nuint)security.Length;
        *size = (nuint)security.Length;
        if (fits && descriptor != 0)
        {
            security.CopyTo(Bytes(descriptor, security.Length));
        }

        return fits ? NtStatus.Success : NtStatus.BufferOverflow;
    }

    private static Span<byte> Bytes(nint start, int length) => new((void*)start, length);

    private static string Path(nint path) => new string((char*)path).Replace('\\', '/');
}
