using static RetroFs.Basic.Applesoft.ApplesoftTokens;

namespace RetroFs.Basic.Applesoft;

/// <summary>A line is the address of the next, its number, its text and a zero.</summary>
internal sealed class ApplesoftDialect(int load) : Dialect
{
    public const int UsualLoad = 0x0801;

    private const int LongestTyped = 239;
    private const byte Quote = (byte)'"', Colon = (byte)':';

    public override int LowestNumber => 0;

    public override int HighestNumber => 63999;

    public override int HeaderSize => 4;

    public override byte EndOfLine => 0;

    public override int EndMarkSize => sizeof(ushort);

    // The ROM walks a line with an 8-bit index.
    public override int LongestBody => byte.MaxValue - LineOverhead;

    public override int? Load => load;

    public override bool Equals(object? obj) => obj is ApplesoftDialect other && other.Load == load;

    public override int GetHashCode() => load;

    // The ROM stops at a link whose high byte is zero.
    public override bool IsEnd(ReadOnlySpan<byte> rest) => rest is not [_, not 0, ..];

    // DOS recomputes the links on loading, so lines are found by their zeros.
    public override int MeasureLine(ReadOnlySpan<byte> rest) =>
        rest.Length > HeaderSize && rest[HeaderSize..].IndexOf(EndOfLine) is >= 0 and int length ? LineOverhead + length : 0;

    public override bool Spell(ReadOnlySpan<byte> body, Pieces pieces, bool isSuspect = false)
    {
        string[] keywords = Keywords;
        for (int place = 0; place < body.Length;)
        {
            byte code = body[place++];
            if (code is > Quote and < (byte)'{' and not Colon)
            {
                pieces.Add((char)code, code);
            }
            else if (code >= First + keywords.Length || code is (byte)' ' or (byte)'\t')
            {
                pieces.AddRaw([code]);
            }
            else if (code is >= First or Colon)
            {
                pieces.AddToken(code == Colon ? ":" : keywords[code - First], code, isFunction: code >= FirstFunction);
                if (code is Rem or Data && MeasureVerbatim(body[place..], code, Quote, Colon) is > 0 and int length)
                {
                    pieces.AddText(body.Slice(place, length), CharacterSet.Ascii);
                    place += length;
                }
            }
            else
            {
                int length = code == Quote ? MeasureVerbatim(body[place..], code, Quote, Colon) : 0;
                pieces.AddText(body.Slice(place - 1, length + 1), CharacterSet.Ascii);
                place += length;
            }
        }

        pieces.TrimSpace();
        return true;
    }

    public override void TokeniseBody(ReadOnlySpan<char> text, List<byte> body)
    {
        byte[] characters = Characters;
        for (int place = 0; place < text.Length;)
        {
            char first = text[place++];
            if (first is ' ' or '\t')
            {
                continue;
            }

            byte code = first < First ? characters[first] : Spelling.ByteOf(first);
            if (char.IsAsciiLetter(first) && MatchKeyword(text, place - 1, out byte token) is >= 0 and int next)
            {
                code = token;
                place = next;
            }

            body.Add(code);
            if (code is Rem or Data or Quote)
            {
                // A listing has one space after REM and DATA that the program does not.
                place += code != Quote && text[place..].StartsWith(' ') ? 1 : 0;
                int length = MeasureVerbatim(text[place..], code, '"', ':');
                body.AddBytes(text.Slice(place, length));
                place += length;
            }
        }

        if (body.Contains(0))
        {
            throw new LineException("a zero byte would end the line; use CHR$(0)");
        }
    }

    // Each byte takes at least one key, and the spaces between tokens can be left out.
    public override bool IsEditable(int digits, ReadOnlySpan<char> text, int bodyLength) =>
        digits + text.Length <= LongestTyped || digits + Math.Max(AppleSpacing.CountTyped(text), bodyLength) <= LongestTyped;

    /// <summary>
    /// How much text is copied as typed: to after the closing quote, up to DATA's colon, or to the end of the line.
    /// </summary>
    private static int MeasureVerbatim<T>(ReadOnlySpan<T> text, byte opener, T quote, T colon)
        where T : IEquatable<T>
    {
        if (opener == Quote)
        {
            return text.IndexOf(quote) is >= 0 and int close ? close + 1 : text.Length;
        }

        bool isQuoted = false;
        for (int place = 0; opener == Data && place < text.Length; place++)
        {
            isQuoted ^= text[place].Equals(quote);
            if (!isQuoted && text[place].Equals(colon))
            {
                return place;
            }
        }

        return text.Length;
    }

    /// <summary>The first keyword in the table that matches wins, even inside a name: SCORE is SC, OR, E.</summary>
    /// <returns>The place after it, or -1.</returns>
    private static int MatchKeyword(ReadOnlySpan<char> text, int place, out byte token)
    {
        int second = AppleSpacing.Skip(text, place + 1);
        foreach ((string word, int code) in second < text.Length ? Words[text[place], text[second]] : [])
        {
            // The ROM's one exception, which lets ATN and "A TO" through.
            if (AppleSpacing.Match(text, place, word) is >= 0 and int next
                && !(code == At && next < text.Length && text[next] is 'N' or 'O' or 'n' or 'o'))
            {
                token = (byte)code;
                return next;
            }
        }

        token = 0;
        return -1;
    }
}
