using System.Globalization;

namespace RetroFs.Service;

/// <summary>The folder of logs. Each host process has files of its own, so that none waits for or garbles another.</summary>
internal static class LogFiles
{
    public const string TimeFormat = "yyyy-MM-ddTHH:mm:ss.fffzzz";
    public const int SizeLimit = 512 * 1024, FilesPerHost = 2, FilesKept = 20;

    public static string NewPath(string folder) =>
        Path.Join(folder, $"{DateTime.UtcNow:yyyyMMdd-HHmmss}-{Environment.ProcessId}.log");

    /// <summary>Deletes the oldest files of hosts that have ended.</summary>
    public static void Prune(string folder) => Problems.Ignoring(() =>
    {
        foreach (FileInfo file in NewestFirst(folder).Skip(FilesKept).Where(file => !IsInUse(file)))
        {
            Problems.Ignoring(file.Delete);
        }
    });

    /// <summary>The last refusals, warnings, rescues and errors of every host, oldest first. A repeat counts once.</summary>
    public static List<LoggedEvent> ReadRecent(string folder, int count)
    {
        var events = new List<LoggedEvent>();
        foreach (FileInfo file in NewestFirst(folder))
        {
            Problems.Ignoring(() =>
            {
                using var reader =
                    new StreamReader(file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
                while (reader.ReadLine() is { } line)
                {
                    if (Parse(line) is { } entry)
                    {
                        events.Add(entry);
                    }
                }
            });
        }

        return [.. events.OrderBy(entry => entry.Time).Reverse().DistinctBy(entry => entry.Message).Take(count).Reverse()];
    }

    private static LoggedEvent? Parse(string line) =>
        line.Split(' ', 3) is [string time, string kind, string message]
        && kind is EventKinds.Refusal or EventKinds.Warning or EventKinds.Rescue or EventKinds.Error
        && DateTimeOffset.TryParseExact(time, TimeFormat, CultureInfo.InvariantCulture, DateTimeStyles.None, out var when)
            ? new LoggedEvent(when, kind, message)
            : null;

    private static IEnumerable<FileInfo> NewestFirst(string folder) => Directory.Exists(folder)
        ? new DirectoryInfo(folder).GetFiles("*.log").OrderByDescending(file => file.LastWriteTimeUtc)
        : [];

    // Windows refuses for itself to delete a log that is open.
    private static bool IsInUse(FileInfo file) =>
        !OperatingSystem.IsWindows()
        && file.Name.Split('-', '_', '.') is [_, _, string id, ..]
        && int.TryParse(id, CultureInfo.InvariantCulture, out int processId)
        && Unix.IsRunning(processId);
}
