namespace RetroFs.Cli.Commands;

internal static class MountCommand
{
    public static Subcommand Create() => new("mount", "Mount", "retrofs mount");
}
