namespace RetroFs.Basic;

/// <summary>Both Apple BASICs store no spaces between tokens, so a listing puts them where they help.</summary>
internal static class AppleSpacing
{
    public static void AddToken(this Pieces pieces, string word, byte token, bool isFunction)
    {
        if (word.Length == 1)
        {
            pieces.Add(word[0], token);
        }
        else
        {
            char last = pieces.LastCharacter;
            if (char.IsAsciiLetterUpper(word[0]) && (char.IsAsciiLetterOrDigit(last) || last is ')' or '"' or '$' or '%'))
            {
                pieces.AddSpacing();
            }

            pieces.Add(word, [token]);
        }

        if ((char.IsAsciiLetterUpper(word[^1]) && !isFunction) || word is [':'])
        {
            pieces.AddSpacing();
        }
    }

    /// <param name="kept">How many items stay in any case.</param>
    public static void TrimSpace(this Pieces pieces, int kept = 0)
    {
        if (pieces.Count > kept && pieces.BytesOf(pieces.Count - 1).IsEmpty)
        {
            pieces.Truncate(pieces.Count - 1);
        }
    }

    /// <summary>The place after a keyword that the text has here in any case and with any spaces inside, or -1.</summary>
    public static int Match(ReadOnlySpan<char> text, int place, string keyword)
    {
        foreach (char letter in keyword)
        {
            place = Skip(text, place);
            if (place == text.Length || Spelling.Upper(text[place++]) != letter)
            {
                return -1;
            }
        }

        return place;
    }

    public static int Skip(ReadOnlySpan<char> text, int place)
    {
        while (place < text.Length && text[place] is ' ' or '\t')
        {
            place++;
        }

        return place;
    }

    /// <summary>How much of a line must be typed: all but the spaces outside its strings.</summary>
    public static int CountTyped(ReadOnlySpan<char> text)
    {
        int count = 0;
        bool isQuoted = false;
        foreach (char character in text)
        {
            isQuoted ^= character == '"';
            count += isQuoted || character is not (' ' or '\t') ? 1 : 0;
        }

        return count;
    }
}
