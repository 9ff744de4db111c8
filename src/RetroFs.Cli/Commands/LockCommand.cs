using RetroFs.Cli.Files;
using RetroFs.Vfs;

namespace RetroFs.Cli.Commands;

internal static class LockCommand
{
    public static Subcommand CreateLock() => NamedEdit.ForEachFile(
        new Subcommand("lock", "Protect files from change and deletion", "retrofs lock game.dsk hello.bas"),
        (view, path) => view.SetLocked(path, true));

    public static Subcommand CreateUnlock() => NamedEdit.ForEachFile(
        new Subcommand("unlock", "Allow files to be changed again", "retrofs unlock game.dsk hello.bas"),
        (view, path) => view.SetLocked(path, false));
}
