using System.CommandLine;
using RetroFs.Disks;
using RetroFs.Service;

namespace RetroFs.Cli.Commands;

internal static class UnmountCommand
{
    public static Subcommand Create()
    {
        var target = new Argument<string?>("mountpoint")
        {
            Description = "A mount point, or the image or folder that is mounted",
            HelpName = "mountpoint|image",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var all = new Option<bool>("--all") { Description = "Every mount of this user" };
        var command = new Subcommand(
            "unmount", "Save everything and unmount", "retrofs unmount ~/disk", "retrofs unmount --all")
        {
            target, all,
        };
        return command.Runs(line => line.GetValue(all) == (line.GetValue(target) is null)
            ? Run(line.GetValue(target))
            : throw new DiskException(DiskError.InvalidArgument, "give either a mount point, an image or --all"));
    }

    private static ExitStatus Run(string? target)
    {
        var mounts = new UserMounts(UserFolders.Open());
        IReadOnlyList<MountStatus> chosen = target is null ? mounts.Present : mounts.Find(target);
        ExitStatus status = ExitStatus.Done;
        foreach (string message in target is null || chosen.Count == 0 ? mounts.SilentHosts : [])
        {
            Terminal.Say(message);
            status = ExitStatus.Failed;
        }

        if (target is not null && chosen.Count == 0)
        {
            throw new DiskException(DiskError.NotFound, $"{target}: not one of your mounts; 'retrofs status' lists them");
        }

        foreach (MountStatus mount in chosen)
        {
            try
            {
                Aftermath aftermath = mounts.Unmount(mount);
                Explain(mount, aftermath);
                status = aftermath.Lost.Count > 0 ? ExitStatus.Failed : status;
            }
            catch (DiskException failure)
            {
                status = Failures.Report(failure);
            }
        }

        return status;
    }

    private static void Explain(MountStatus mount, Aftermath aftermath)
    {
        foreach (string message in aftermath.Unfinished.Concat(aftermath.Lost))
        {
            Terminal.Say($"{mount.MountPoint}: {message}");
        }

        foreach (string file in aftermath.Rescued)
        {
            Terminal.Say($"{mount.MountPoint}: a file could not be stored on the disk, and was rescued to {file}");
        }

        if (mount.State == MountStates.Dead)
        {
            Terminal.Say($"{mount.MountPoint}: its process had died, and the mount point is now clear");
        }
        else if (mount.Service)
        {
            Terminal.Say($"{mount.MountPoint}: the service mounts it again when it restarts or its configuration is saved");
        }
    }
}
