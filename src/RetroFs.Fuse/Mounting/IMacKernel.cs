using System.Runtime.InteropServices;
using RetroFs.Fuse.Native;

namespace RetroFs.Fuse.Mounting;

/// <summary>The system calls that mounting makes on macOS.</summary>
internal interface IMacKernel
{
    /// <summary>Fills <c>struct statfs</c> records and returns their count. Given no room, counts all mounts.</summary>
    int ReadMounts(Span<byte> records);

    bool Unmount(string path, bool force);

    /// <summary>Opens a folder and closes it. Returns 0 or the errno.</summary>
    int VisitFolder(string path);
}

internal sealed class MacKernel : IMacKernel
{
    private const int ForceFlag = 0x80000, NoWaitFlag = 2;

    public int ReadMounts(Span<byte> records) => RuntimeInformation.ProcessArchitecture == Architecture.X64
        ? Libc.ListMountsOnIntel(records, records.Length, NoWaitFlag)
        : Libc.ListMounts(records, records.Length, NoWaitFlag);

    public bool Unmount(string path, bool force) => Libc.UnmountOnMacOS(path, force ? ForceFlag : 0) == 0;

    public int VisitFolder(string path)
    {
        nint folder = Libc.OpenFolder(path);
        if (folder == 0)
        {
            return Marshal.GetLastPInvokeError();
        }

        Libc.CloseFolder(folder);
        return 0;
    }
}
