using RetroFs.Disks;
using RetroFs.Vfs;

namespace RetroFs.Service;

/// <summary>One entry of the configuration, and how it fares. Its failures stay its own.</summary>
internal sealed class ConfiguredMount(MountEntry entry, HostContext context)
{
    // A failed mount is tried again at once when its source changes, and otherwise after this many rounds.
    private const int RoundsBetweenTries = 10;

    private RunningMount? _running;
    private string? _failure;
    private (long Length, DateTime Saved)? _source;
    private int _roundsToWait;

    public MountEntry Entry => entry;

    /// <summary>Set by <c>unmount</c>, and cleared when the configuration is saved again.</summary>
    public bool IsStopped { get; set; }

    /// <summary>Where it is mounted at present.</summary>
    public string? MountPoint => _running?.MountPoint;

    public MountStatus Status => (_running?.Status ?? new MountStatus(
        entry.Source,
        entry.MountPoint,
        IsStopped ? MountStates.Stopped : MountStates.Failed,
        entry.View.ToString().ToLowerInvariant(),
        entry.ReadOnly,
        IsStopped ? "unmounted by hand; save the configuration to mount it again" : _failure,
        ProcessId: Environment.ProcessId)) with
    { Service = true };

    /// <summary>Mounts the entry if it should be mounted and is not.</summary>
    /// <param name="checkPoint">Throws if the real mount point would disturb the rest of the service.</param>
    public void Tend(Action<string> checkPoint)
    {
        try
        {
            if (_running is { Ended.IsCompleted: true })
            {
                Stop();
            }

            if (_running is null && !IsStopped && IsTimeToTry())
            {
                _running = Mount(checkPoint);
                _failure = null;
                _running.LogStart();
            }
        }
        catch (Exception failure)
        {
            if (failure.Message != _failure)
            {
                context.Log.Failure(entry.Source ?? "the configuration", failure);
            }

            (_failure, _roundsToWait) = (failure.Message, RoundsBetweenTries);
        }
    }

    public void TryAgainAtOnce() => (IsStopped, _roundsToWait) = (false, 0);

    public Aftermath Stop()
    {
        (RunningMount? running, _running, _roundsToWait) = (_running, null, 0);
        return running?.Stop() ?? Aftermath.None;
    }

    private static (long, DateTime)? Stamp(string source) =>
        new FileInfo(source) is { Exists: true } file ? (file.Length, file.LastWriteTimeUtc)
        : Directory.Exists(source) ? (0, default)
        : null;

    private bool IsTimeToTry()
    {
        (long, DateTime)? before = _source;
        _source = entry.Source is null ? null : Stamp(Paths.Real(entry.Source));
        if (_failure is not null && _source != before)
        {
            // An image that is still being copied would be taken for a truncated one, so it must first keep still for a round.
            _roundsToWait = 0;
            return false;
        }

        return --_roundsToWait < 0;
    }

    private RunningMount Mount(Action<string> checkPoint)
    {
        if (entry is not { Mistake: null, Source: { } source, MountPoint: { } given })
        {
            throw new DiskException(
                DiskError.InvalidContent, $"{entry.Source ?? entry.MountPoint ?? "the configuration"}: {entry.Mistake}");
        }

        if (_source is null)
        {
            throw new DiskException(DiskError.NotFound, $"{source}: no such file; it is mounted when it appears");
        }

        // First as it is written, so that the service does not look into a mount of its own.
        checkPoint(given);
        if (RootPaths.Apply)
        {
            RootPaths.RequireFixed(source);
            // A dead mount hides its folder, whose owner could then not be checked.
            context.Driver.ClearDeadMount(Paths.MountPoint(given));
            RootPaths.RequireFolder(given);
        }

        string point = Paths.MountPoint(given);
        checkPoint(point);
        var options = new ViewOptions { ReadOnly = entry.ReadOnly, View = entry.View };
        return new RunningMount(new MountSpec(source, point, options, context.DriverOptions), context);
    }
}
