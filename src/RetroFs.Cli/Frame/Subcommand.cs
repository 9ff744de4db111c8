using System.CommandLine;

namespace RetroFs.Cli;

/// <summary>A command with examples. The help of the command shows them all, and that of its parent shows the first.</summary>
internal sealed class Subcommand(string name, string description, params string[] examples) : Command(name, description)
{
    public IReadOnlyList<string> Examples => examples;

    /// <summary>Sets what the command does. Whatever it throws goes to <see cref="Failures.Report"/>.</summary>
    public Subcommand Runs(Func<ParseResult, ExitStatus> run)
    {
        SetAction(line => (int)run(line));
        return this;
    }
}
