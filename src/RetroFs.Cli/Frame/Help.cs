using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using RetroFs.WinFsp;

namespace RetroFs.Cli;

internal sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
{
    private const int PageWidth = 80;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        if (!Terminal.OutputIsTerminal)
        {
            standard.MaxWidth = PageWidth;
        }

        standard.Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        IEnumerable<string> examples = command is Subcommand { Subcommands.Count: 0 } leaf
            ? leaf.Examples
            : command.Subcommands.OfType<Subcommand>().Where(child => !child.Hidden).SelectMany(child => child.Examples.Take(1));
        Terminal.Out.WriteLine("Examples:");
        foreach (string example in examples)
        {
            Terminal.Out.WriteLine($"  {example}");
        }

        if (command is RootCommand)
        {
            Terminal.Out.WriteLine();
            Terminal.Out.WriteLine("Exit status:");
            Terminal.Out.WriteLine("  0 done, 1 failed or damage found, 2 wrong usage, 3 not a supported image,");
            Terminal.Out.WriteLine("  4 no FUSE or WinFsp");
            Terminal.Out.WriteLine();
            Terminal.Out.WriteLine(WinFspDriver.LicenceNotice);
        }

        return (int)ExitStatus.Done;
    }
}

internal sealed class VersionWithNotice : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        Terminal.Out.WriteLine($"retrofs {typeof(VersionWithNotice).Assembly.GetName().Version?.ToString(3)}");
        Terminal.Out.WriteLine(WinFspDriver.LicenceNotice);
        return (int)ExitStatus.Done;
    }
}
