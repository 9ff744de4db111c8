using RetroFs.Disks;

namespace RetroFs.Vfs.Images;

/// <summary>Turns the host's I/O failures into ours.</summary>
internal static class HostErrors
{
    private const int NoSpace = 28, LinuxQuota = 122, MacQuota = 69;
    private const int WindowsDiskFull = unchecked((int)0x80070070), WindowsHandleDiskFull = unchecked((int)0x80070027);

    public static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <param name="action">What failed, such as "cannot save the image".</param>
    public static DiskException Translate(string action, Exception error) =>
        error.HResult is NoSpace or WindowsDiskFull or WindowsHandleDiskFull
            || error.HResult == (OperatingSystem.IsMacOS() ? MacQuota : LinuxQuota)
            ? new DiskException(DiskError.HostDiskFull, $"{action}: the disk that holds it is full; make room there", error)
            : new DiskException(DiskError.HostFailure, $"{action}: {error.Message}", error);
}
