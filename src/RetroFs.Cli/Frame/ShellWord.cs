namespace RetroFs.Cli;

internal static class ShellWord
{
    /// <summary>The word as a user would have to type it, for commands that we suggest.</summary>
    public static string Quote(string word) =>
        word.All(character => char.IsLetterOrDigit(character) || $"._-/:@{Path.DirectorySeparatorChar}".Contains(character))
            ? word
            : OperatingSystem.IsWindows() ? $"\"{word}\"" : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
