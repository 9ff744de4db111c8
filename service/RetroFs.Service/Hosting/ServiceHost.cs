using System.Security.Principal;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Hosting.WindowsServices;
using RetroFs.Disks;
using RetroFs.WinFsp;

namespace RetroFs.Service;

/// <summary>Keeps the mounts of a configuration file alive.</summary>
public sealed class ServiceHost : BackgroundService, IMountHost
{
    private static readonly TimeSpan Round = TimeSpan.FromMilliseconds(500);

    private readonly ConfigurationFile _file;
    private readonly HostContext _context;

    // Guards the file and the mounts, and makes a request wait for the round that is under way.
    private readonly Lock _gate = new();
    private List<ConfiguredMount> _mounts = [];

    private ServiceHost(string configuration, HostContext context) =>
        (_file, _context) = (new ConfigurationFile(configuration, context.Log), context);

    bool IMountHost.EndsWithMount => false;

    /// <summary>Returns when the service has been told to stop, and everything is saved and unmounted.</summary>
    public static void Run(string configuration)
    {
        if (OperatingSystem.IsWindows() && WindowsIdentity.GetCurrent().IsSystem)
        {
            throw new DiskException(
                DiskError.NotPermitted,
                "every user would reach the drives with the system's rights; let 'retrofs service install' choose the account");
        }

        string path = Path.GetFullPath(configuration);
        var folders = UserFolders.Open();
        HostContext.LeaveWorkingFolder();
        using var log = new HostLog(folders.Logs, toConsole: true);
        var context = new HostContext(folders, log, Drivers.ForThisSystem())
        {
            // The Windows service has an account of its own, and its drives are for the machine's users.
            DriverOptions = WindowsServiceHelpers.IsWindowsService() ? [WinFspDriver.AllowOther] : [],
        };
        log.Info($"following {path}");
        context.Run(
            _ => new ServiceHost(path, context),
            services => services.AddSystemd().AddWindowsService(options => options.ServiceName = WindowsService.Name));
    }

    public override Task StartAsync(CancellationToken cancellationToken)
    {
        // A service manager is told that the service is ready only when its mounts are.
        Tend();
        return base.StartAsync(CancellationToken.None);
    }

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(CancellationToken.None);
        lock (_gate)
        {
            Adopt([]);
        }
    }

    HostReply IMountHost.Describe()
    {
        lock (_gate)
        {
            return new HostReply(
                [.. _mounts.Select(mount => mount.Status)], new ServiceStatus(_file.Path, Environment.ProcessId, _file.Problem));
        }
    }

    Aftermath IMountHost.Unmount(string mountPoint)
    {
        lock (_gate)
        {
            if (_mounts.Find(mount => mount.MountPoint == mountPoint) is not { } found)
            {
                return Aftermath.None;
            }

            found.IsStopped = true;
            return found.Stop();
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(Round);
        using CancellationTokenRegistration stopping = stoppingToken.Register(timer.Dispose);
        while (await timer.WaitForNextTickAsync(CancellationToken.None))
        {
            Tend();
        }
    }

    private void Tend()
    {
        lock (_gate)
        {
            if (_file.ReadIfChanged() is { } entries)
            {
                Adopt(entries);
            }

            _mounts.ForEach(mount => mount.Tend(point => CheckPoint(mount, point)));
        }
    }

    /// <summary>Keeps the mounts whose entries are unchanged, wherever they now stand in the file, and ends the others.</summary>
    private void Adopt(IReadOnlyList<MountEntry> entries)
    {
        // Of two equal entries, the one that is mounted must be the one that is kept.
        List<ConfiguredMount> old = [.. _mounts.OrderBy(mount => mount.MountPoint is null)];
        _mounts = [];
        foreach (MountEntry entry in entries)
        {
            ConfiguredMount mount = old.Find(mount => mount.Entry == entry) ?? new ConfiguredMount(entry, _context);
            old.Remove(mount);
            mount.TryAgainAtOnce();
            _mounts.Add(mount);
        }

        foreach (ConfiguredMount mount in old)
        {
            try
            {
                mount.Stop();
            }
            catch (Exception failure)
            {
                _context.Log.Failure(mount.Entry.MountPoint!, failure);
            }
        }
    }

    private void CheckPoint(ConfiguredMount candidate, string point)
    {
        string source = Paths.Real(candidate.Entry.Source!);
        foreach (ConfiguredMount other in _mounts)
        {
            if (other.MountPoint is not { } taken)
            {
                continue;
            }

            if (Paths.IsWithin(point, taken) || Paths.IsWithin(taken, point) || Paths.IsWithin(source, taken))
            {
                throw new DiskException(
                    DiskError.HostFailure,
                    $"{point}: overlaps the mount of {other.Entry.Source} at {taken}; choose another folder");
            }

            MountPoints.Check(point, ("the source", other.Entry.Source!));
        }

        MountPoints.Check(point, ("the configuration", _file.Path));
    }
}
