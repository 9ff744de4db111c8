using System.CommandLine;
using System.Globalization;
using RetroFs.Service;

namespace RetroFs.Cli.Commands;

internal static class StatusCommand
{
    public static Subcommand Create()
    {
        Option<bool> json = SharedOptions.Json();
        var command = new Subcommand(
            "status", "List mounts, rescued files, refusals and warnings", "retrofs status", "retrofs status --json")
        {
            json,
        };
        return command.Runs(line =>
        {
            var folders = UserFolders.Open();
            var mounts = new UserMounts(folders);
            var report = StatusReport.Gather(mounts, folders);
            if (line.GetValue(json))
            {
                report.WriteJson(Terminal.Bytes);
            }
            else
            {
                Print(report);
            }

            foreach (string message in mounts.SilentHosts)
            {
                Terminal.Say(message);
            }

            return mounts.SilentHosts.Count == 0 ? ExitStatus.Done : ExitStatus.Failed;
        });
    }

    private static void Print(StatusReport report)
    {
        Terminal.Print(report.Mounts.Count == 0 ? "Nothing is mounted." : "Mounts:");
        foreach (string line in report.Mounts.SelectMany(Describe))
        {
            Terminal.Print($"  {line}");
        }

        Section("Service:", report.Services.Select(service =>
            $"process {service.ProcessId} follows {service.Configuration}"
            + (service.Problem is null ? "" : $": {service.Problem}")));
        Section(
            "Rescued files (delete them when you have what you need):",
            report.Rescued.Select(file => $"{When(file.Time)}  {file.Path} ({file.Bytes} bytes)"));
        Section(
            "Last refusals and warnings:", report.Events.Select(entry => $"{When(entry.Time)}  {entry.Kind}: {entry.Message}"));
        Terminal.Print();
        Terminal.Print($"Logs are in {report.LogFolder}");
    }

    private static IEnumerable<string> Describe(MountStatus mount)
    {
        yield return mount.MountPoint ?? "(no mount point)";
        if (mount.Source is not null)
        {
            yield return $"  {mount.Source} ({mount.View} view, {(mount.Service ? "service" : $"process {mount.ProcessId}")})";
        }

        if (mount.Reason is not null)
        {
            yield return $"  {(mount.State == MountStates.Mounted ? "read-only" : mount.State)}: {mount.Reason}";
        }
    }

    private static void Section(string heading, IEnumerable<string> lines)
    {
        foreach ((int index, string line) in lines.Index())
        {
            if (index == 0)
            {
                Terminal.Print();
                Terminal.Print(heading);
            }

            Terminal.Print($"  {line}");
        }
    }

    private static string When(DateTimeOffset time) =>
        time.ToLocalTime().ToString("MMM dd HH:mm:ss", CultureInfo.InvariantCulture);
}
