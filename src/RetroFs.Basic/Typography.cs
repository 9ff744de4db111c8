using System.Buffers;
using System.Text;

namespace RetroFs.Basic;

/// <summary>The punctuation that word processors and web pages put in the place of ASCII's.</summary>
public static class Typography
{
    private const string Apostrophes = "\u2018\u2019\u201A\u201B", Quotes = "\u201C\u201D\u201E\u201F";
    private const string Dashes = "\u2010\u2011\u2012\u2013\u2014\u2015\u2212", Spaces = "\u00A0\u2007\u202F";
    private const string Ellipsis = "\u2026";

    private static readonly SearchValues<char> Marks = SearchValues.Create(Apostrophes + Quotes + Dashes + Spaces + Ellipsis);

    /// <summary>The text with ASCII for curly quotes, dashes, ellipses and no-break spaces.</summary>
    /// <param name="warning">Names the lines that had any, or is null.</param>
    public static string Simplify(string text, out string? warning)
    {
        warning = null;
        if (Ascii.IsValid(text))
        {
            return text;
        }

        var changed = new Notes();
        string[] lines = text.Split('\n');
        for (int index = 0; index < lines.Length; index++)
        {
            lines[index] = Simplify(lines[index].AsSpan(), out bool isChanged).ToString();
            if (isChanged)
            {
                changed.Add(index + 1);
            }
        }

        warning = changed.Tell(Warning);
        return string.Join('\n', lines);
    }

    internal static ReadOnlySpan<char> Simplify(ReadOnlySpan<char> line, out bool isChanged)
    {
        isChanged = !Ascii.IsValid(line) && line.ContainsAny(Marks);
        if (!isChanged)
        {
            return line;
        }

        var plain = new StringBuilder(line.Length);
        foreach (char character in line)
        {
            plain.Append(character switch
            {
                _ when Apostrophes.Contains(character) => "'",
                _ when Quotes.Contains(character) => "\"",
                _ when Dashes.Contains(character) => "-",
                _ when Spaces.Contains(character) => " ",
                _ when Ellipsis.Contains(character) => "...",
                _ => character.ToString(),
            });
        }

        return plain.ToString();
    }

    internal static string Warning(string lines) =>
        $"curly quotes, dashes, ellipses or no-break spaces were stored as ASCII (line {lines} of the text)";
}
