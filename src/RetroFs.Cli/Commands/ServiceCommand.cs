namespace RetroFs.Cli.Commands;

internal static class ServiceCommand
{
    public static Subcommand Create() => new("service", "Service", "retrofs service");
}
