using RetroFs.Cli.Files;
using RetroFs.Vfs;

namespace RetroFs.Cli.Commands;

internal static class RemoveCommand
{
    public static Subcommand Create() => NamedEdit.ForEachFile(
        new Subcommand("rm", "Delete files from a disk image", "retrofs rm game.dsk notes.txt", "retrofs rm cpc.dsk \"*.bak\""),
        (view, path) => view.Delete(path));
}
