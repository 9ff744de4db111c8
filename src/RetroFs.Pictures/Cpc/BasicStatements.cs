namespace RetroFs.Pictures.Cpc;

/// <summary>Finds statements in a Locomotive BASIC listing, outside its strings, remarks and data.</summary>
internal static class BasicStatements
{
    /// <summary>Each statement with one of these keywords, and its arguments. There is at least one, perhaps empty.</summary>
    public static IEnumerable<(string Keyword, string[] Arguments)> Of(string listing, string[] keywords)
    {
        foreach (string line in listing.ToUpperInvariant().Split('\r', '\n'))
        {
            string? keyword = null;
            int start = 0;
            foreach (Range token in TokensOf(line))
            {
                string text = line[token];
                if (keyword is not null && text is ":" or "ELSE" or "'" or "")
                {
                    if (keyword != "DATA")
                    {
                        yield return (keyword, line[start..token.Start].Split(',', StringSplitOptions.TrimEntries));
                    }

                    keyword = null;
                }

                if (keyword is null && text is "REM" or "'")
                {
                    break;
                }

                if (keyword is null && (text == "DATA" || keywords.Contains(text)))
                {
                    keyword = text;
                    start = token.End.Value;
                }
            }
        }
    }

    /// <summary>Words, strings and single characters, and then an empty token for the line's end.</summary>
    private static IEnumerable<Range> TokensOf(string line)
    {
        for (int start = 0, end; start < line.Length; start = end)
        {
            end = start + 1;
            if (line[start] == '"')
            {
                end = line.IndexOf('"', end) is >= 0 and int close ? close + 1 : line.Length;
            }
            else if (char.IsAsciiLetter(line[start]) || line[start] == '|')
            {
                while (end < line.Length && (char.IsAsciiLetterOrDigit(line[end]) || line[end] is '.' or '$'))
                {
                    end++;
                }
            }

            yield return start..end;
        }

        yield return line.Length..line.Length;
    }
}
