using RetroFs.Disks;

namespace RetroFs.Service;

/// <summary>Notices edits to the configuration by looking at it again.</summary>
/// <remarks>A watcher would miss a link's target, a network drive and a folder that does not exist yet.</remarks>
internal sealed class ConfigurationFile(string path, HostLog log)
{
    private byte[]? _content;
    private DateTime _saved;

    public string Path => path;

    /// <summary>What is wrong with the file at present.</summary>
    public string? Problem { get; private set; }

    /// <summary>The entries if the file has been saved since the last call and can be used, and otherwise null.</summary>
    public IReadOnlyList<MountEntry>? ReadIfChanged()
    {
        try
        {
            if (!File.Exists(path))
            {
                throw new DiskException(DiskError.NotFound, "the file does not exist");
            }

            if (RootPaths.Apply)
            {
                RootPaths.RequireOwnContent(path);
            }

            using var file =
                new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            byte[] content = new byte[file.CanSeek ? Math.Min(file.Length, ServiceConfiguration.SizeLimit + 1) : 0];
            file.ReadAtLeast(content, content.Length, throwOnEndOfStream: false);
            DateTime saved = File.GetLastWriteTimeUtc(file.SafeFileHandle);
            if (saved == _saved && _content is not null && content.AsSpan().SequenceEqual(_content))
            {
                return null;
            }

            var configuration = ServiceConfiguration.Parse(content, System.IO.Path.GetDirectoryName(path)!);
            (_content, _saved) = (content, saved);
            Report(configuration.Warning);
            return configuration.Mounts;
        }
        catch (Exception failure) when (Problems.IsExpected(failure))
        {
            _content = null;
            Report($"{failure.Message}; the mounts stay as they are");
            return null;
        }
    }

    private void Report(string? problem)
    {
        if (problem is not null && problem != Problem)
        {
            log.Warning($"{path}: {problem}");
        }

        Problem = problem;
    }
}
