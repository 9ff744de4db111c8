using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using RetroFs.Cli.Commands;

namespace RetroFs.Cli;

/// <summary>Parses the arguments, runs the command, and sees that it ends with a message and an exit status.</summary>
internal static class CommandLine
{
    public static ExitStatus Run(string[] arguments)
    {
        ExitStatus status = ExitStatus.Failed;
        try
        {
            try
            {
                status = Invoke(arguments);
            }
            finally
            {
                Terminal.Flush();
            }
        }
        catch (IOException closed) when (closed.HResult == StandardStream.BrokenPipe)
        {
            // The reader has had enough, as with "| head". A command that had finished keeps its result.
        }
        catch (Exception failure)
        {
            status = Failures.Report(failure);
        }

        return status;
    }

    /// <summary>The root with the command of that name, or with every command if none has it.</summary>
    public static RootCommand CreateRoot(string? wanted = null)
    {
        var root = new RootCommand("Mounts Apple II DOS 3.3 and Amstrad CPC AMSDOS disk images as folders or drives.");
        foreach (Option option in root.Options)
        {
            if (option is HelpOption { Action: HelpAction standard } help)
            {
                help.Action = new HelpWithExamples(standard);
                help.Aliases.Remove("/h");
            }
            else if (option is VersionOption version)
            {
                version.Action = new VersionWithNotice();
            }
        }

        (string Name, Func<Subcommand> Create)[] commands = CommandList.All;
        int index = Array.FindIndex(commands, command => command.Name == wanted);
        foreach ((_, Func<Subcommand> create) in index < 0 ? commands : commands.AsSpan(index, 1))
        {
            root.Subcommands.Add(create());
        }

        return root;
    }

    private static ExitStatus Invoke(string[] arguments)
    {
        // Scripts run this once for each image, and building the parser would be a good part of its time.
        if (arguments is ["catalog", _, ..] && !Array.Exists(arguments, word => word is "" or ['-', ..] or "/?"))
        {
            return CatalogCommand.RunPlain(arguments[1..]);
        }

        // No response files: @GAME is a file's name.
        var syntax = new ParserConfiguration { ResponseFileTokenReplacer = null };
        string[] words = arguments.Length > 0 ? arguments : ["--help"];
        ParseResult line = CreateRoot(words[0]).Parse(words, syntax);
        if (line.Action is not HelpWithExamples && FindMistake(line, arguments) is { } mistake)
        {
            Terminal.Say(mistake);
            Terminal.Say($"try '{NameOf(line.CommandResult)} --help'");
            return ExitStatus.WrongUsage;
        }

        var status = (ExitStatus)line.Invoke(
            new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = Terminal.Out });
        return arguments.Length > 0 ? status : ExitStatus.WrongUsage;
    }

    private static string? FindMistake(ParseResult line, string[] arguments)
    {
        // The parser takes a mistyped option for a name, and "mount a.dsk --readonly" must not make a folder of it.
        int end = Array.IndexOf(arguments, "--") is >= 0 and int dashes ? dashes : arguments.Length;
        foreach (SymbolResult child in line.CommandResult.Children)
        {
            foreach (Token token in child is ArgumentResult ? child.Tokens : [])
            {
                if (token.Value is ['-', _, ..] && Array.IndexOf(arguments, token.Value, 0, end) >= 0)
                {
                    return $"no such option: {token.Value} (a name that starts with a dash goes after --)";
                }
            }
        }

        if (line.Errors.Count == 0 || line.Action is { ClearsParseErrors: true })
        {
            return null;
        }

        return line.UnmatchedTokens switch
        {
            [['-', ..] option, ..] => $"no such option: {option}",
            [string word, ..] when line.CommandResult.Command.Subcommands.Count > 0 => $"no such command: {word}",
            [string word, ..] => $"one argument too many: {word}",
            _ => line.Errors[0].Message.ReplaceLineEndings(" ").Replace("\t", "", StringComparison.Ordinal),
        };
    }

    private static string NameOf(CommandResult command) =>
        command.Parent is CommandResult parent ? $"{NameOf(parent)} {command.Command.Name}" : "retrofs";
}
