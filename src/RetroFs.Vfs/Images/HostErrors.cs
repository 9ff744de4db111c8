using RetroFs.Disks;

namespace RetroFs.Vfs.Images;

/// <summary>Turns the host's I/O failures into ours.</summary>
internal static class HostErrors
{
    private const int NoSpace = 28, LinuxQuota = 122, MacQuota = 69, Busy = 16, TextBusy = 26, Denied = 13;
    private const int WindowsDiskFull = unchecked((int)0x80070070), WindowsHandleDiskFull = unchecked((int)0x80070027);
    private const int SharingViolation = unchecked((int)0x80070020), LockViolation = unchecked((int)0x80070021);

    public static bool IsFailure(Exception error) => error is IOException or UnauthorizedAccessException;

    public static bool IsSharingViolation(Exception error) => error.HResult is SharingViolation or LockViolation;

    /// <summary>Whether it is how a host refuses a file that another program is holding.</summary>
    public static bool MayPass(Exception? error) =>
        error is UnauthorizedAccessException
            or IOException { HResult: Busy or TextBusy or Denied or SharingViolation or LockViolation };

    public static DiskException Held(string action, Exception? cause = null) =>
        new(DiskError.Conflict, $"{action}: another program has it open; eject the disk in the emulator first", cause);

    /// <param name="action">What failed, such as "cannot save the image".</param>
    public static DiskException Translate(string action, Exception error)
    {
        if (IsSharingViolation(error))
        {
            return Held(action, error);
        }

        return error.HResult is NoSpace or WindowsDiskFull or WindowsHandleDiskFull
            || error.HResult == (OperatingSystem.IsMacOS() ? MacQuota : LinuxQuota)
            ? new DiskException(DiskError.HostDiskFull, $"{action}: the disk that holds it is full; make room there", error)
            : new DiskException(DiskError.HostFailure, $"{action}: {error.Message}", error);
    }
}
