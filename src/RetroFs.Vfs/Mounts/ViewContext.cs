using System.Globalization;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Images;

namespace RetroFs.Vfs.Mounts;

/// <summary>What all the images of one mount share: the lock, the limits, and the way to the user.</summary>
internal sealed class ViewContext(ViewOptions options)
{
    private const int LongestRescueName = 120;
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    /// <summary>Guards all the state of the mount. Every call from a host takes it.</summary>
    public Lock Gate { get; } = new();

    public ViewOptions Options => options;

    public Allowance Handles { get; } =
        new(Limits.OpenHandles, DiskError.TooManyOpenFiles, $"{Limits.OpenHandles} files are open; close some");

    public Allowance Memory { get; } = new(
        Limits.BufferBytes, DiskError.DiskFull,
        $"open and temporary files fill {Limits.BufferBytes / Limits.Megabyte} MB; close or delete some");

    /// <summary>Names the subject in a failure, and reports it unless it is the everyday answer to a probe.</summary>
    public DiskException Refusal(string subject, DiskException error)
    {
        DiskException named = error.About(subject);
        if (error.Error is not (DiskError.NotFound or DiskError.FolderNotFound or DiskError.NoSuchAttribute))
        {
            Tell(NoticeKind.Refusal, named.Message);
        }

        return named;
    }

    public void Warn(string subject, string warning) => Tell(NoticeKind.Warning, $"{subject}: {warning}");

    /// <summary>Keeps bytes that were accepted but cannot be stored.</summary>
    public void Rescue(string subject, string reason, ReadOnlySpan<byte> bytes)
    {
        if (options.RescueFolder is not { } folder)
        {
            return;
        }

        try
        {
            _ = OperatingSystem.IsWindows() ? Directory.CreateDirectory(folder) : Directory.CreateDirectory(folder, Private);
            string path = FreePath(folder, subject);
            ImageWriter.Create(path, bytes);
            Tell(NoticeKind.Rescue, $"{subject}: not stored ({reason}); its bytes are in {path}", path);
        }
        catch (Exception error) when (HostErrors.IsFailure(error) || error is DiskException)
        {
            Warn(subject, $"not stored ({reason}), and could not be rescued to {folder}: {error.Message}");
        }
    }

    private static string FreePath(string folder, string subject)
    {
        string name = string.Concat(
            subject.Select(character => char.IsAsciiLetterOrDigit(character) || character is '.' or '@' ? character : '-'));
        string time = DateTime.Now.ToString("yyyyMMdd-HHmmss", CultureInfo.InvariantCulture);
        return Enumerable.Range(1, int.MaxValue)
            .Select(number => Path.Join(folder,
                $"{time}-{Environment.ProcessId}-{number}-{name[^Math.Min(name.Length, LongestRescueName)..]}"))
            .First(path => !Path.Exists(path));
    }

    private void Tell(NoticeKind kind, string message, string? rescuedTo = null) =>
        options.OnNotice?.Invoke(new Notice(kind, ControlPictures.Show(message), rescuedTo));
}

/// <summary>A bounded resource.</summary>
internal sealed class Allowance(long limit, DiskError error, string refusal)
{
    private long _used;

    /// <summary>A negative amount gives back.</summary>
    public void Take(long amount) =>
        _used += amount <= 0 || _used + amount <= limit ? amount : throw new DiskException(error, refusal);
}
