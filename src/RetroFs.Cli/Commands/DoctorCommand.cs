namespace RetroFs.Cli.Commands;

internal static class DoctorCommand
{
    public static Subcommand Create() => new("doctor", "Doctor", "retrofs doctor");
}
