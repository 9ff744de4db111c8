using RetroFs.Cli.Commands;

namespace RetroFs.Cli;

internal static class CommandList
{
    /// <summary>Every command, in the order of the help. Only the one that is asked for is built.</summary>
    public static (string Name, Func<Subcommand> Create)[] All =>
    [
        ("mount", MountCommand.Create),
        ("unmount", UnmountCommand.Create),
        ("status", StatusCommand.Create),
        ("service", ServiceCommand.Create),
        ("doctor", DoctorCommand.Create),
        ("demo", DemoCommand.Create),
    ];
}
