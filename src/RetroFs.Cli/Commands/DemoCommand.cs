namespace RetroFs.Cli.Commands;

internal static class DemoCommand
{
    public static Subcommand Create() => new("demo", "Demo", "retrofs demo");
}
