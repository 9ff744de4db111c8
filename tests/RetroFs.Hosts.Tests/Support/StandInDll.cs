using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using RetroFs.WinFsp;
using RetroFs.WinFsp.Native;

namespace RetroFs.Hosts.Tests;

/// <summary>WinFsp's exports, for one drive at a time. It keeps what our mount hands over, as raw memory.</summary>
internal static unsafe class StandInDll
{
    private static readonly nint Letter = Marshal.StringToHGlobalUni("Z:");

    public static nint System { get; private set; }

    public static nint* Table { get; private set; }

    public static byte[] VolumeParams { get; private set; } = [];

    public static BlockingCollection<byte[]> Notifications { get; private set; } = [];

    // The well-known SID of Everyone.
    public static WinFspDriver Driver =>
        new(() => new WinFspLibrary("stand-in", Export), () => [1, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0]);

    private static nint Export(string name) => name switch
    {
        "FspVersion" => (nint)(delegate* unmanaged<uint*, int>)&Version,
        "FspFileSystemCreate" => (nint)(delegate* unmanaged<nint, byte*, nint*, nint*, int>)&Create,
        "FspFileSystemMountPointF" => (nint)(delegate* unmanaged<nint>)&MountPoint,
        "FspFileSystemNotify" => (nint)(delegate* unmanaged<nint, byte*, int, int>)&Notify,
        "FspFileSystemDelete" => (nint)(delegate* unmanaged<nint, void>)&Delete,
        "FspFileSystemPreflight" or "FspFileSystemSetOperationGuardStrategyF" or "FspFileSystemSetMountPoint"
            or "FspFileSystemStartDispatcher"
            or "FspFileSystemStopDispatcher" or "FspFileSystemNotifyBegin" or "FspFileSystemNotifyEnd" =>
                (nint)(delegate* unmanaged<int>)&Succeed,
        _ => throw new EntryPointNotFoundException(name),
    };

    [UnmanagedCallersOnly]
    private static int Succeed() => 0;

    [UnmanagedCallersOnly]
    private static nint MountPoint() => Letter;

    [UnmanagedCallersOnly]
    private static void Delete(nint system) => NativeMemory.Free((void*)system);

    [UnmanagedCallersOnly]
    private static int Version(uint* version)
    {
        *version = 0x2_0001;
        return 0;
    }

    [UnmanagedCallersOnly]
    private static int Create(nint device, byte* parameters, nint* table, nint* system)
    {
        *system = System = (nint)NativeMemory.AllocZeroed(792);
        Table = table;
        (VolumeParams, Notifications) = ([.. new Span<byte>(parameters, 504)], []);
        return 0;
    }

    [UnmanagedCallersOnly]
    private static int Notify(nint system, byte* records, int size)
    {
        Notifications.Add([.. new Span<byte>(records, size)]);
        return 0;
    }
}
