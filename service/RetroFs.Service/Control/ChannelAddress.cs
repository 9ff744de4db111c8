using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.IO.Pipes;

namespace RetroFs.Service;

/// <summary>A host's file in a private folder: on Unix the socket itself, and on Windows a marker that names a pipe.</summary>
internal sealed record ChannelAddress(string File)
{
    public const int LongestName = 24;

    /// <summary>Each end refuses a peer that runs as another user, root included.</summary>
    public const PipeOptions Options = PipeOptions.CurrentUserOnly | PipeOptions.Asynchronous;

    private const string Ending = ".host";

    // The clocks of files and of processes may differ a little.
    private static readonly TimeSpan Slack = TimeSpan.FromSeconds(2);

    public bool IsMarker { get; init; } = OperatingSystem.IsWindows();

    public string PipeName => IsMarker ? $"retrofs-{Path.GetFileName(File)}" : File;

    public string ProcessId => Path.GetFileName(File).Split('-')[0];

    /// <summary>Whether the file is still there, and its process too, rather than a later one with the same id.</summary>
    public bool HasHost()
    {
        try
        {
            using var host = Process.GetProcessById(int.Parse(ProcessId, CultureInfo.InvariantCulture));
            return host.StartTime.ToUniversalTime() - Slack <= System.IO.File.GetLastWriteTimeUtc(File);
        }
        catch (Exception failure) when (
            failure is ArgumentException or FormatException or OverflowException or InvalidOperationException or Win32Exception)
        {
            return false;
        }
    }

    // The random part keeps a pipe's name from being guessed and taken first.
    public static ChannelAddress New(string folder) =>
        new(Path.Join(folder, $"{Environment.ProcessId}-{Guid.NewGuid().ToString("N")[..8]}{Ending}"));

    public static IEnumerable<ChannelAddress> In(IEnumerable<string> folders) =>
        folders.SelectMany(folder => Directory.GetFiles(folder, $"*{Ending}")).Select(file => new ChannelAddress(file));
}
