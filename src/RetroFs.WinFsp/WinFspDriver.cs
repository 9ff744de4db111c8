using RetroFs.Disks;
using RetroFs.Vfs;

namespace RetroFs.WinFsp;

/// <summary>Mounts a drive through WinFsp on Windows.</summary>
public sealed class WinFspDriver : IMountDriver
{
    /// <summary>WinFsp's licence requires this, word for word, in the user interface and in the documentation.</summary>
    public const string LicenceNotice =
        "WinFsp - Windows File System Proxy, Copyright (C) Bill Zissimopoulos\nhttps://github.com/winfsp/winfsp";

    public IReadOnlyList<DriverCheck> Diagnose() => [new("WinFsp", "not supported by this build", "use `get` and `put`")];

    public IActiveMount Mount(IMountedView view, MountRequest request) =>
        throw new DiskException(DiskError.NoDriver, "WinFsp is not supported by this build");

    /// <summary>None: WinFsp removes a drive when its process dies.</summary>
    public IReadOnlyList<string> FindDeadMounts() => [];

    public void ClearDeadMount(string mountPoint)
    {
    }
}
