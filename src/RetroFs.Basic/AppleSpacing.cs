namespace RetroFs.Basic;

/// <summary>Both Apple BASICs store no spaces between tokens, so a listing puts them where they help.</summary>
internal static class AppleSpacing
{
    public static void AddToken(this List<Piece> pieces, string word, byte token, bool isFunction)
    {
        if (word is [>= 'A' and <= 'Z', ..] && pieces is [.., { Text: [.., var last] }]
            && (char.IsAsciiLetterOrDigit(last) || last is ')' or '"' or '$' or '%'))
        {
            pieces.Add(Piece.Space);
        }

        pieces.Add(new Piece(word, [token]));
        if ((word is [.., >= 'A' and <= 'Z'] && !isFunction) || word == ":")
        {
            pieces.Add(Piece.Space);
        }
    }

    public static void TrimSpace(this List<Piece> pieces)
    {
        if (pieces is [.., { Bytes: [] }])
        {
            pieces.RemoveAt(pieces.Count - 1);
        }
    }

    /// <summary>The place after a keyword that the text has here in any case and with any spaces inside, or -1.</summary>
    public static int Match(string text, int place, string keyword)
    {
        foreach (char letter in keyword)
        {
            place = Skip(text, place);
            if (place == text.Length || char.ToUpperInvariant(text[place++]) != letter)
            {
                return -1;
            }
        }

        return place;
    }

    public static int Skip(string text, int place)
    {
        while (place < text.Length && text[place] is ' ' or '\t')
        {
            place++;
        }

        return place;
    }
}
