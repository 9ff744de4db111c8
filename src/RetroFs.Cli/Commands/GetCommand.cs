using System.CommandLine;
using RetroFs.Cli.Files;
using RetroFs.Disks;
using RetroFs.Vfs;

namespace RetroFs.Cli.Commands;

internal static class GetCommand
{
    public static Subcommand Create()
    {
        Argument<string> image = DiskArguments.Image();
        Argument<string[]> names =
            DiskArguments.Names("Host names, as catalog shows them, or patterns. By default all files", ArgumentArity.ZeroOrMore);
        var to = new Option<string>("--to") { Description = "Where the files go. By default here", HelpName = "folder" };
        Option<ViewKind> view = SharedOptions.View();
        Option<bool> force = DiskArguments.Force("Replace files that have other content");
        var command = new Subcommand(
            "get",
            "Copy files out of a disk image",
            "retrofs get game.dsk --to files",
            "retrofs get game.dsk HELLO.bas --view source")
        {
            image, names, to, view, force,
        };
        var overrides = new VolumeOverrides(command);
        return command.Runs(line => Run(
            OneImage.RequireNoFolder(line.GetRequiredValue(image)),
            new ViewOptions { View = line.GetValue(view), ReadOnly = true, Volume = overrides.Read(line) },
            line.GetValue(names) ?? [],
            line.GetValue(to) ?? "",
            line.GetValue(force)));
    }

    private static ExitStatus Run(string image, ViewOptions options, string[] names, string to, bool force)
    {
        using IMountedView view = MountedViews.Open(image, options);
        ExitStatus status = ExitStatus.Done;
        List<DiskFile> files = names.Length == 0 ? [.. DiskNames.Below(view, DiskNames.Root)] : [];
        foreach (string name in names)
        {
            Attempt(() => files.AddRange(DiskNames.Select(view, image, name)));
        }

        if (to.Length > 0 && (files.Count > 0 || status == ExitStatus.Done))
        {
            HostFile.Guard(to, () => Directory.CreateDirectory(to));
        }

        // The paths are printed last, so that a reader who leaves early does not cut the copy short.
        var folder = new OutputFolder(to, image, force);
        List<string> written = [];
        foreach (DiskFile file in files)
        {
            Attempt(() => written.Add(Copy(view, file, folder)));
        }

        written.Distinct().ToList().ForEach(Terminal.Print);
        return status;

        void Attempt(Action step)
        {
            try
            {
                step();
            }
            catch (DiskException failure)
            {
                Failures.Report(failure);
                status = ExitStatus.Failed;
            }
        }
    }

    private static string Copy(IMountedView view, DiskFile file, OutputFolder folder)
    {
        // The name must say what the bytes are: "game" becomes GAME@0803.bin, but "game.bin.raw" is another form of it.
        byte[] bytes = Read(view, file.Path);
        bool isAsListed = file.Path == file.ListedPath || Read(view, file.ListedPath).AsSpan().SequenceEqual(bytes);
        return folder.Write(isAsListed ? file.ListedPath : file.Path, bytes, file.Info.IsLocked);
    }

    private static byte[] Read(IMountedView view, string path)
    {
        using IOpenFile file = view.Open(path, OpenMode.Read);
        byte[] bytes = new byte[file.Info.Length];
        file.Read(0, bytes);
        return bytes;
    }
}
