using System.CommandLine;
using RetroFs.Service;

namespace RetroFs.Cli.Commands;

internal static class ServiceCommand
{
    public static Subcommand Create()
    {
        var configuration = new Option<string?>("--config")
        {
            Description = "The configuration, if it is not retrofs.json in the usual folder",
            HelpName = "file",
        };
        var run = new Subcommand("run", "Run the service until it is stopped", "retrofs service run --config mounts.json");
        var install = new Subcommand("install", "Start the service now and from now on", "retrofs service install");
        var uninstall = new Subcommand("uninstall", "Stop and remove the service", "retrofs service uninstall");
        run.Options.Add(configuration);
        install.Options.Add(configuration);
        return new Subcommand("service", "Keep the mounts of a configuration file alive", "retrofs service install")
        {
            run.Runs(line => Run(line.GetValue(configuration))),
            install.Runs(line => Install(line.GetValue(configuration))),
            uninstall.Runs(_ => Uninstall()),
        };
    }

    private static ExitStatus Run(string? configuration)
    {
        ServiceHost.Run(configuration ?? UserFolders.DefaultConfiguration);
        return ExitStatus.Done;
    }

    private static ExitStatus Install(string? configuration)
    {
        Terminal.Print($"The service is running. List your mounts in {ServiceSetup.ForThisSystem().Install(configuration)}");
        return ExitStatus.Done;
    }

    private static ExitStatus Uninstall()
    {
        Terminal.Print(ServiceSetup.ForThisSystem().Uninstall() ? "The service is removed." : "The service was not installed.");
        return ExitStatus.Done;
    }
}
