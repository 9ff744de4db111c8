using Microsoft.Extensions.Hosting;

namespace RetroFs.Service;

/// <summary>The process behind one <c>mount</c> command, which lasts as long as its mount.</summary>
public sealed class SingleMountHost : IMountHost, IHostedService
{
    private readonly Func<RunningMount> _start;
    private readonly IHostApplicationLifetime _lifetime;

    // Guards the two fields below, and makes a request wait for a start or a stop that is under way.
    private readonly Lock _gate = new();
    private RunningMount? _mount;
    private Aftermath _aftermath = Aftermath.None;

    private SingleMountHost(Func<RunningMount> start, IHostApplicationLifetime lifetime) =>
        (_start, _lifetime) = (start, lifetime);

    bool IMountHost.EndsWithMount => true;

    /// <summary>Mounts, and returns when the mount has ended and everything is saved.</summary>
    /// <param name="detached">
    /// Whether <see cref="DetachedHost.Start"/> waits for this process. If not, the log is also shown.
    /// </param>
    public static void Run(MountSpec asked, bool detached)
    {
        if (detached)
        {
            DetachedHost.LeaveSession();
        }

        var folders = UserFolders.Open();
        MountSpec spec = Locate(asked, folders);
        HostContext.LeaveWorkingFolder();
        // In a folder of ours, an empty one is left from a host that was killed.
        bool ownsPoint = asked.MountPoint is null && (asked.Parent is not null || !Path.Exists(spec.MountPoint));
        using var log = new HostLog(folders.Logs, toConsole: !detached);
        using DesktopNotices? desktop = spec.Notifies ? new DesktopNotices(INotifier.ForThisSystem(), log.Info) : null;
        var context = new HostContext(folders, log, Drivers.ForThisSystem());
        try
        {
            context.Run(lifetime => new SingleMountHost(Start, lifetime));
        }
        catch (Exception failure) when (detached)
        {
            // A file manager that started the command shows nothing of its messages.
            log.Failure(spec.Source, failure);
            throw;
        }
        finally
        {
            if (ownsPoint && spec.MountPoint is { } point)
            {
                Problems.Ignoring(() => Directory.Delete(point));
            }
        }

        RunningMount Start()
        {
            var mount = new RunningMount(spec, context, desktop);
            if (detached)
            {
                DetachedHost.Announce(mount.Status);
            }

            mount.LogStart();
            return mount;
        }
    }

    Task IHostedService.StartAsync(CancellationToken cancellationToken)
    {
        lock (_gate)
        {
            _mount = _start();
            _mount.Ended.ContinueWith(_ => _lifetime.StopApplication(), TaskScheduler.Default);
        }

        return Task.CompletedTask;
    }

    Task IHostedService.StopAsync(CancellationToken cancellationToken)
    {
        Stop();
        return Task.CompletedTask;
    }

    HostReply IMountHost.Describe()
    {
        lock (_gate)
        {
            return new HostReply(_mount is null ? [] : [_mount.Status]);
        }
    }

    Aftermath IMountHost.Unmount(string mountPoint)
    {
        _lifetime.StopApplication();
        return Stop();
    }

    private static MountSpec Locate(MountSpec asked, UserFolders folders)
    {
        string source = Paths.Full(asked.Source);
        string? point = asked.MountPoint switch
        {
            { } given => MountPoints.Given(given),
            null when OperatingSystem.IsWindows() => null,
            null => MountPoints.Default(source, asked.Parent, folders),
        };
        return asked with { Source = source, MountPoint = point };
    }

    private Aftermath Stop()
    {
        lock (_gate)
        {
            (RunningMount? mount, _mount) = (_mount, null);
            return _aftermath = mount?.Stop() ?? _aftermath;
        }
    }
}
