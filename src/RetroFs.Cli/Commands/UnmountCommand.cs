namespace RetroFs.Cli.Commands;

internal static class UnmountCommand
{
    public static Subcommand Create() => new("unmount", "Unmount", "retrofs unmount");
}
