namespace RetroFs.Cli.Commands;

internal static class StatusCommand
{
    public static Subcommand Create() => new("status", "Status", "retrofs status");
}
