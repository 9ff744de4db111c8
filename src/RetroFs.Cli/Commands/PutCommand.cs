using System.CommandLine;
using RetroFs.Cli.Files;
using RetroFs.Disks;
using RetroFs.Vfs;

namespace RetroFs.Cli.Commands;

internal static class PutCommand
{
    private const string UserPrefix = "user";

    public static Subcommand Create()
    {
        Argument<string> image = DiskArguments.Image();
        var files = new Argument<string[]>("file")
        {
            Description = "Files, or folders of them. The name gives the type, as on a mount",
            Arity = ArgumentArity.OneOrMore,
        };
        Option<int?> user = DiskArguments.User("The AMSDOS user who gets the files");
        Option<ViewKind> view = SharedOptions.View();
        var command = new Subcommand(
            "put",
            "Copy files into a disk image, all or none",
            "retrofs put game.dsk hello.bas game@0803.bin",
            "retrofs put cpc.dsk notes.txt --user 3")
        {
            image, files, user, view,
        };
        var overrides = new VolumeOverrides(command);
        return command.Runs(line =>
        {
            List<Delivery> deliveries =
                [.. HostPaths.Expand(line.GetRequiredValue(files)).SelectMany(path => Gather(path, line.GetValue(user)))];
            var options = new ViewOptions { View = line.GetValue(view), Volume = overrides.Read(line) };
            return OneImage.Edit(line.GetRequiredValue(image), options, editor => Store(editor, deliveries));
        });
    }

    private static List<Delivery> Gather(string path, int? user)
    {
        string name = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        string folder = user > 0 ? $"/{UserPrefix}{user}" : "";
        return !Directory.Exists(path) ? [new Delivery(path, $"{folder}/{name}")]
            : user is null && IsUserFolder(name) ? GatherFolder(path, $"/{name}")
            : GatherFolder(path, folder);
    }

    private static List<Delivery> GatherFolder(string path, string folder)
    {
        List<Delivery> deliveries = [];
        foreach (string entry in HostFile.Guard(path, () => Directory.GetFileSystemEntries(path)).Order(StringComparer.Ordinal))
        {
            string name = Path.GetFileName(entry);
            if (name.StartsWith('.'))
            {
                Terminal.Say($"warning: {entry}: left out, since its name starts with a dot");
            }
            else if (!Directory.Exists(entry))
            {
                deliveries.Add(new Delivery(entry, $"{folder}/{name}"));
            }
            else
            {
                deliveries.AddRange(folder.Length == 0 && IsUserFolder(name)
                    ? GatherFolder(entry, $"/{name}")
                    : throw new DiskException(
                        DiskError.NotPermitted, $"{entry}: a disk has no such folder; move it away, or name the files to put"));
            }
        }

        return deliveries;
    }

    private static bool IsUserFolder(string name) =>
        name.StartsWith(UserPrefix, StringComparison.OrdinalIgnoreCase) && byte.TryParse(name.AsSpan(UserPrefix.Length), out _);

    private static List<string> Store(ImageEditor editor, List<Delivery> deliveries)
    {
        Dictionary<ulong, string> sources = [];
        List<string> lines = [];
        foreach (Delivery delivery in deliveries.DistinctBy(delivery => (delivery.Source, delivery.Target)))
        {
            if (DiskNames.Find(editor.View, delivery.Target) is { } present && sources.TryGetValue(present.Id, out string? rival))
            {
                throw new DiskException(
                    DiskError.AlreadyExists, $"{rival} and {delivery.Source} would both become {present.Name}; rename one");
            }

            string listed = Store(editor, delivery);
            sources[editor.View.Find(listed)!.Value.Id] = delivery.Source;
            lines.Add($"{delivery.Source} -> {listed[1..]}");
        }

        return lines;
    }

    private static string Store(ImageEditor editor, Delivery delivery)
    {
        try
        {
            return editor.Put(delivery.Target, delivery.File.Bytes, delivery.File.IsLocked);
        }
        catch (DiskException failure) when (failure.Error == DiskError.FolderNotFound)
        {
            throw new DiskException(failure.Error, $"{failure.Message}; only AMSDOS has users, from 0 to 15", failure);
        }
    }

    /// <param name="Target">Its path in the view.</param>
    private sealed record Delivery(string Source, string Target)
    {
        /// <summary>Read in its turn, so that a full disk ends the reading, and kept in case the edit is run again.</summary>
        public HostFile File => field ??= HostFile.Read(Source);
    }
}
