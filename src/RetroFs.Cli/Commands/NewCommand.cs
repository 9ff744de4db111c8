using System.CommandLine;
using RetroFs.Cli.Files;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs;

namespace RetroFs.Cli.Commands;

internal static class NewCommand
{
    private const int LastVolume = 254;

    public static Subcommand Create()
    {
        var image = new Argument<string>("image")
        {
            Description = "The file to make. Its extension picks the container: dsk, do, po, nib, woz or 2mg; dsk on the CPC",
        };
        string[] formats = [.. Volumes.FormatNames];
        Option<string> format = SharedOptions.Choice(
            "--format", $"One of {string.Join(", ", formats)}", Array.ConvertAll(formats, name => (name, name)));
        (format.Required, format.HelpName) = (true, "format");
        Option<int?> volume =
            DiskArguments.Number("--volume", $"The DOS 3.3 volume number. By default {LastVolume}", 1, LastVolume);
        var bootFrom = new Option<string>("--boot-from") { Description = "Copy this disk's boot tracks", HelpName = "image" };
        Option<bool> force = DiskArguments.Force("Replace the file if it exists");
        var command = new Subcommand(
            "new",
            "Make an empty, formatted disk image",
            "retrofs new work.dsk --format dos33",
            "retrofs new boot.woz --format dos33 --boot-from master.dsk",
            "retrofs new cpc.dsk --format cpc-data")
        {
            image, format, volume, bootFrom, force,
        };
        var overrides = new VolumeOverrides(command);
        return command.Runs(line =>
        {
            string path = line.GetRequiredValue(image);
            string? source = line.GetValue(bootFrom);
            var options = new ViewOptions { Volume = overrides.Read(line) };
            if (source is null && options.Volume != default)
            {
                throw new DiskException(
                    DiskError.InvalidArgument,
                    "--order, --catalog, --part and --system are for the --boot-from disk; for ProDOS order, name a .po file");
            }

            OneImage.RequireVacant(path, source, line.GetValue(force));
            var request = new FormatRequest(line.GetRequiredValue(format), HostPaths.ExtensionOf(path), line.GetValue(volume));
            // Formatting without the boot disk first blames a bad extension or option on the new image, and not on that disk.
            byte[] bytes = HostFile.Guard(path, () => Volumes.Format(request));
            if (source is not null)
            {
                bytes = OneImage.Read(source, options, boot => Volumes.Format(request with { BootFrom = boot }));
            }

            ImageEditor.Create(path, bytes, line.GetValue(force), Keeping.For(new ViewOptions()));
            return ExitStatus.Done;
        });
    }
}
