using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace RetroFs.Service;

/// <summary>What .NET does not offer of libc, on Linux and macOS.</summary>
internal static unsafe partial class Unix
{
    private const int StatusSize = 256, LongestPath = 4096, LastStandardDescriptor = 2;

    // struct statx, which is the same on every Linux.
    private const int CurrentFolder = -100, NoFollow = 0x100, BasicFields = 0x7FF;
    private const int LinuxOwnerOffset = 20, LinuxModeOffset = 28, LinuxDeviceOffset = 136;

    // struct stat on macOS.
    private const int MacDeviceOffset = 0, MacModeOffset = 4, MacOwnerOffset = 16;

    public static uint UserId => GetEffectiveUser();

    /// <summary>Describes the item itself, not a link's target. Null if it is missing or out of reach.</summary>
    public static UnixItem? Describe(string path)
    {
        byte* status = stackalloc byte[StatusSize];
        if (OperatingSystem.IsLinux())
        {
            return StatX(CurrentFolder, path, NoFollow, BasicFields, status) == 0
                ? Item(status, LinuxOwnerOffset, LinuxModeOffset, *(long*)(status + LinuxDeviceOffset))
                : null;
        }

        return (RuntimeInformation.ProcessArchitecture == Architecture.X64 ? LStatX64(path, status) : LStat(path, status)) == 0
            ? Item(status, MacOwnerOffset, MacModeOffset, *(int*)(status + MacDeviceOffset))
            : null;
    }

    /// <summary>The path with every link followed, or null if part of it is missing.</summary>
    public static string? RealPath(string path)
    {
        byte* resolved = stackalloc byte[LongestPath];
        return RealPath(path, resolved) == null ? null : Marshal.PtrToStringUTF8((nint)resolved);
    }

    /// <summary>Whether this user has a process of that id.</summary>
    public static bool IsRunning(int processId) => Kill(processId, signal: 0) == 0;

    /// <summary>Keeps children from inheriting what the caller left open besides the three standard descriptors.</summary>
    public static void WithholdDescriptors()
    {
        // FIOCLEX. Unlike fcntl it needs no variadic argument, which cannot be passed on Apple's processors.
        nuint closeOnExec = OperatingSystem.IsLinux() ? 0x5451u : 0x20006601u;
        foreach (string path in Directory.EnumerateFileSystemEntries(OperatingSystem.IsLinux() ? "/proc/self/fd" : "/dev/fd"))
        {
            if (int.TryParse(Path.GetFileName(path), CultureInfo.InvariantCulture, out int descriptor)
                && descriptor > LastStandardDescriptor)
            {
                _ = IoControl(descriptor, closeOnExec);
            }
        }
    }

    /// <summary>Points standard input, output and error at nothing.</summary>
    public static void DropStandardDescriptors()
    {
        using SafeFileHandle nothing = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        for (int descriptor = 0; descriptor <= LastStandardDescriptor; descriptor++)
        {
            _ = Duplicate((int)nothing.DangerousGetHandle(), descriptor);
        }
    }

    [LibraryImport("libc", EntryPoint = "setsid")]
    public static partial int StartSession();

    private static UnixItem Item(byte* status, int ownerOffset, int modeOffset, long device) =>
        new(*(uint*)(status + ownerOffset), *(ushort*)(status + modeOffset), device);

    [LibraryImport("libc", EntryPoint = "geteuid")]
    private static partial uint GetEffectiveUser();

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int StatX(int folder, string path, int flags, uint fields, byte* status);

    [LibraryImport("libc", EntryPoint = "lstat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int LStat(string path, byte* status);

    [LibraryImport("libc", EntryPoint = "lstat$INODE64", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int LStatX64(string path, byte* status);

    [LibraryImport("libc", EntryPoint = "realpath", StringMarshalling = StringMarshalling.Utf8)]
    private static partial byte* RealPath(string path, byte* resolved);

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int processId, int signal);

    [LibraryImport("libc", EntryPoint = "ioctl")]
    private static partial int IoControl(int descriptor, nuint request);

    [LibraryImport("libc", EntryPoint = "dup2")]
    private static partial int Duplicate(int from, int to);
}

internal readonly record struct UnixItem(uint Owner, ushort Mode, long Device)
{
    private const int KindMask = 0xF000, FolderKind = 0x4000, LinkKind = 0xA000;

    public bool IsFolder => (Mode & KindMask) == FolderKind;

    public bool IsLink => (Mode & KindMask) == LinkKind;

    public UnixFileMode Permissions => (UnixFileMode)(Mode & ~KindMask);
}
