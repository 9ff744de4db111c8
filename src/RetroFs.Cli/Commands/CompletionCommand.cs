using System.CommandLine;
using RetroFs.Cli.Completion;

namespace RetroFs.Cli.Commands;

internal static class CompletionCommand
{
    public static Subcommand Create()
    {
        Dictionary<string, Func<List<CommandWords>, string>> scripts = new()
        {
            ["bash"] = Scripts.Bash,
            ["zsh"] = Scripts.Zsh,
            ["fish"] = Scripts.Fish,
            ["powershell"] = Scripts.PowerShell,
        };
        var shell =
            new Argument<string>("shell") { Description = $"One of {string.Join(", ", scripts.Keys)}", HelpName = "shell" };
        shell.AcceptOnlyFromAmong([.. scripts.Keys]);
        var command = new Subcommand(
            "completion",
            "Print a shell's completion script",
            "eval \"$(retrofs completion bash)\"",
            "retrofs completion fish | source",
            "retrofs completion powershell | Out-String | Invoke-Expression")
        {
            shell,
        };
        return command.Runs(line =>
        {
            string script = scripts[line.GetRequiredValue(shell)]([.. CommandWords.Of(CommandLine.CreateRoot(), "retrofs")]);
            Terminal.Out.Write($"{script.ReplaceLineEndings("\n")}\n");
            return ExitStatus.Done;
        });
    }
}
