using System.CommandLine;
using System.CommandLine.Completions;

namespace RetroFs.Cli.Completion;

/// <summary>What may follow a command, taken from its definition so that no script can fall behind.</summary>
/// <param name="Path">Such as "retrofs service run".</param>
/// <param name="Words">Its subcommands, or the choices of its argument. Without any, it takes file names.</param>
internal sealed record CommandWords(string Path, List<Word> Words, List<OptionWords> Options)
{
    public static IEnumerable<CommandWords> Of(Command command, string path)
    {
        List<Command> children = [.. command.Subcommands.Where(child => !child.Hidden)];
        List<Word> words =
        [
            .. children.Select(child => new Word(child.Name, child.Description ?? "")),
            .. command.Arguments.SelectMany(ChoicesOf).Select(choice => new Word(choice, "")),
        ];
        List<OptionWords> options =
        [
            .. command.Options.Where(option => option is { Hidden: false, Name: not "--help" }).Select(Describe),
            new OptionWords("--help", "Show help and examples", null),
        ];
        return [new CommandWords(path, words, options), .. children.SelectMany(child => Of(child, $"{path} {child.Name}"))];
    }

    private static OptionWords Describe(Option option) =>
        new(option.Name, option.Description ?? "", option.Arity.MinimumNumberOfValues > 0 ? ChoicesOf(option) : null);

    private static string[] ChoicesOf(Symbol symbol) =>
        [.. symbol.GetCompletions(CompletionContext.Empty).Select(item => item.Label)];
}

internal sealed record Word(string Text, string Description);

/// <param name="Choices">Null if it takes no value, and empty if it takes any.</param>
internal sealed record OptionWords(string Name, string Description, string[]? Choices);
