using RetroFs.Cli.Files;

namespace RetroFs.Cli.Commands;

internal static class UndeleteCommand
{
    public static Subcommand Create() => NamedEdit.Define(
        new Subcommand(
            "undelete",
            "Recover deleted files",
            "retrofs undelete game.dsk notes.txt",
            "retrofs undelete cpc.dsk user3/game.bin"),
        "Host names, as catalog --deleted shows them",
        (editor, _, names) => [.. names.Distinct().Select(name => editor.Undelete(DiskNames.PathOf(name))[1..])]);
}
