using RetroFs.Disks;

namespace RetroFs.Service;

/// <summary>This user's mounts at one moment: those that hosts answer for, and those whose host has died.</summary>
public sealed class UserMounts
{
    private readonly List<(MountStatus Mount, ChannelAddress? Host)> _mounts = [];
    private readonly List<ServiceStatus> _services = [];
    private readonly List<string> _silentHosts = [];

    public UserMounts(UserFolders folders)
    {
        foreach ((ChannelAddress host, Task<HostReply?> asking) in ChannelAddress.In(folders.Channels)
            .Select(host => (host, ControlClient.AskAsync(host, new HostRequest())))
            .ToArray())
        {
            try
            {
                HostReply? reply = asking.GetAwaiter().GetResult();
                _mounts.AddRange((reply?.Mounts ?? []).Select(mount => (mount, (ChannelAddress?)host)));
                _services.AddRange(reply?.Service is { } service ? [service] : []);
            }
            catch (DiskException failure)
            {
                _silentHosts.Add(failure.Message);
            }
        }

        foreach (string point in Drivers.ForThisSystem().FindDeadMounts())
        {
            _mounts.Add(
                (new MountStatus(null, point, MountStates.Dead, Reason: "its process has died; unmount clears it"), null));
        }
    }

    public IReadOnlyList<MountStatus> All =>
        [.. _mounts.Select(found => found.Mount).OrderBy(mount => mount.MountPoint, StringComparer.Ordinal)];

    /// <summary>The mounts that there is something to unmount of, the innermost first.</summary>
    public IReadOnlyList<MountStatus> Present =>
        [.. All.Where(mount => mount.State is MountStates.Mounted or MountStates.Dead).Reverse()];

    public IReadOnlyList<ServiceStatus> Services => _services;

    /// <summary>A message for each host that did not answer.</summary>
    public IReadOnlyList<string> SilentHosts => _silentHosts;

    /// <summary>What is present at that mount point, or else every mount of that image or folder.</summary>
    public IReadOnlyList<MountStatus> Find(string pointOrSource)
    {
        string wanted = Paths.MountPoint(pointOrSource);
        MountStatus[] atPoint = [.. Present.Where(mount => Paths.AreSame(mount.MountPoint!, wanted))];
        return atPoint.Length > 0
            ? atPoint
            : [.. Present.Where(mount => mount.Source is { } source && Paths.AreSame(Paths.Real(source), wanted))];
    }

    /// <summary>Returns once everything is saved and the host has let go.</summary>
    public Aftermath Unmount(MountStatus mount)
    {
        string point = mount.MountPoint!;
        if (_mounts.First(found => found.Mount == mount).Host is not { } host)
        {
            Drivers.ForThisSystem().ClearDeadMount(point);
            return Aftermath.None;
        }

        return ControlClient.AskAsync(host, new HostRequest(point)).GetAwaiter().GetResult() is { Rescued: { } rescued } reply
            ? new Aftermath(rescued, reply.Unfinished ?? [], reply.Lost ?? [])
            : throw new DiskException(DiskError.HostFailure, $"{point}: its host ended without an answer; see 'retrofs status'");
    }
}
