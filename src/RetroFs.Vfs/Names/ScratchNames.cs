using System.IO.Enumeration;

namespace RetroFs.Vfs.Names;

/// <summary>The one table of names that stay in memory. docs/mounted-view.md repeats it.</summary>
internal static class ScratchNames
{
    /// <summary>What file managers leave behind, and nobody misses.</summary>
    private static readonly string[] Litter = [".DS_Store", "._*", "Thumbs.db", "desktop.ini", ".directory"];

    private static readonly string[] Temporary =
    [
        "*~", "4913", ".*.sw?", ".*.swpx", ".*.??????", ".goutputstream-*", "*.vsctmp", ".TemporaryItems",
        ".#*", ".~lock.*#", ".*.kate-swp", "*.crswap", "*___jb_tmp___", "*___jb_old___",
    ];

    /// <summary>What Explorer calls a new text document until it is renamed, in the languages of the CPC's countries.</summary>
    private static readonly string[] Placeholders =
    [
        "New Text Document*.txt", "Nouveau document texte*.txt", "Nuevo documento de texto*.txt", "Neues Textdokument*.txt",
        "Textdokument (neu)*.txt",
    ];

    public static bool Matches(string name) =>
        // In lower case only, since a disk may well hold a name such as DATA.SB-1.
        IsLitter(name) || MatchesAny(Temporary, name) || name.Contains(".sb-", StringComparison.Ordinal);

    /// <summary>
    /// As <see cref="Matches(string)"/>, and also sed's temporary file, which only its mode tells from an ordinary name.
    /// </summary>
    public static bool Matches(string name, UnixFileMode mode) =>
        Matches(name)
        || (mode == (UnixFileMode.UserRead | UnixFileMode.UserWrite)
            && name is ['s', 'e', 'd', _, _, _, _, _, _] && name.All(char.IsAsciiLetterOrDigit));

    public static bool IsLitter(string name) => MatchesAny(Litter, name);

    public static bool IsPlaceholder(string name) => MatchesAny(Placeholders, name);

    private static bool MatchesAny(string[] patterns, string name)
    {
        foreach (string pattern in patterns)
        {
            if (FileSystemName.MatchesSimpleExpression(pattern, name))
            {
                return true;
            }
        }

        return false;
    }
}
