using System.IO.Pipes;

namespace RetroFs.Service;

/// <summary>A host's file in a private folder: on Unix the socket itself, and on Windows a marker that names a pipe.</summary>
internal sealed record ChannelAddress(string File)
{
    public const int LongestName = 24;

    /// <summary>Each end refuses a peer that runs as another user, root included.</summary>
    public const PipeOptions Options = PipeOptions.CurrentUserOnly | PipeOptions.Asynchronous;

    private const string Ending = ".host";

    public string PipeName => OperatingSystem.IsWindows() ? $"retrofs-{Path.GetFileName(File)}" : File;

    public string ProcessId => Path.GetFileName(File).Split('-')[0];

    // The random part keeps a pipe's name from being guessed and taken first.
    public static ChannelAddress New(string folder) =>
        new(Path.Join(folder, $"{Environment.ProcessId}-{Guid.NewGuid().ToString("N")[..8]}{Ending}"));

    public static IEnumerable<ChannelAddress> In(IEnumerable<string> folders) =>
        folders.SelectMany(folder => Directory.GetFiles(folder, $"*{Ending}")).Select(file => new ChannelAddress(file));
}
