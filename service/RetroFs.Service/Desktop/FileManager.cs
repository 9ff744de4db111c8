using System.ComponentModel;
using System.Diagnostics;
using RetroFs.Disks;
using RetroFs.FileSystems;

namespace RetroFs.Service;

/// <summary>What a command needs when a file manager has started it, and nobody sees its output.</summary>
public static class FileManager
{
    // The opener may become the file manager itself, and then stays. One that fails does so at once.
    private static readonly TimeSpan FailureWait = TimeSpan.FromSeconds(2);

    /// <summary>Where the mounts go that have no drive letter. File managers offer to eject those below the home.</summary>
    public static string? MountFolder => OperatingSystem.IsWindows() ? null : Path.Join(UserFolders.Home, "RetroFs");

    /// <summary>Shows a folder or a drive in a window.</summary>
    public static void Show(string point)
    {
        string opener = OperatingSystem.IsMacOS() ? "open" : "xdg-open";
        // The window must not hold the pipes of whoever waits for this command.
        ProcessStartInfo start = OperatingSystem.IsWindows()
            ? new(point.TrimEnd('\\') + '\\') { UseShellExecute = true }
            : new("/bin/sh", ["-c", $"exec {opener} \"$0\" </dev/null >/dev/null 2>&1", point]);
        string? fault = null;
        try
        {
            using Process? process = Process.Start(start);
            if (!OperatingSystem.IsWindows() && process!.WaitForExit(FailureWait) && process.ExitCode != 0)
            {
                fault = $"{opener} is missing or has failed";
            }
        }
        catch (Win32Exception failure)
        {
            fault = failure.Message;
        }

        if (fault is not null)
        {
            throw new DiskException(DiskError.HostFailure, $"the disk is mounted at {point}, but no window shows it: {fault}");
        }
    }

    /// <summary>Puts messages on the screen, if standard error will not be read.</summary>
    public static void ShowFailure(IEnumerable<string> messages, bool errorIsTerminal)
    {
        string body = string.Join('\n', messages.Select(ControlPictures.Show));
        var notification = new Notification("RetroFs could not open a disk", body);
        if (OperatingSystem.IsWindows())
        {
            if (errorIsTerminal && WindowsNotifier.OwnsConsole)
            {
                WindowsNotifier.ShowDialog(notification);
            }
        }
        else if (!errorIsTerminal)
        {
            Problems.Ignoring(() => INotifier.ForThisSystem().Show(notification));
        }
    }
}
