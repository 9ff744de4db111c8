using System.Globalization;
using static RetroFs.Basic.Integer.IntegerTokens;

namespace RetroFs.Basic.Integer;

/// <summary>
/// Turns the words of one line into tokens as the parser asks for them. Each Take consumes only what it matches.
/// </summary>
internal sealed class IntegerScanner(string text)
{
    // The ROM ends a name wherever one of these starts, so SCORE is SC OR E.
    private static readonly string[] Operators = ["AND", "OR", "MOD"];

    private int _place, _furthest;

    public List<byte> Tokens { get; } = [];

    /// <summary>A further word that ends a name here, such as THEN after IF.</summary>
    public string? StopWord { get; set; }

    public (int Place, int Count) Mark => (_place, Tokens.Count);

    public bool IsAtStatementEnd => Next is '\n' or ':';

    /// <summary>Whether a string literal or a string variable comes next.</summary>
    public bool IsAtString => Next == '"' || (NameEnd() is var end && end > _place && Peek(AppleSpacing.Skip(text, end)) == '$');

    public bool IsAtStringValue => IsAtString && !IsAtComparison();

    public char Next => Peek(_place = AppleSpacing.Skip(text, _place));

    /// <summary>Where the most promising attempt failed.</summary>
    public LineException SyntaxError => new(_furthest >= text.Length ? "syntax error: the line ends too early"
        : $"syntax error at {Spelling.Write([.. text.Skip(_furthest).Take(20).Select(Spelling.ByteOf)])}");

    /// <summary>Returns false, so that a failed attempt can end with it.</summary>
    public bool Rewind((int Place, int Count) mark)
    {
        _furthest = Math.Max(_furthest, AppleSpacing.Skip(text, _place));
        _place = mark.Place;
        Tokens.RemoveRange(mark.Count, Tokens.Count - mark.Count);
        return false;
    }

    /// <summary>Takes a token's spelling, or a raw byte that is spelled the same.</summary>
    public bool Take(int token)
    {
        bool isRaw = Spelling.IsRaw(Next) && Spelling.ByteOf(Next) < HighBit
            && Spellings[Spelling.ByteOf(Next)] == Spellings[token];
        // The ROM has no "?", but people type it.
        int next = isRaw || (Next == '?' && Spellings[token] == "PRINT")
            ? _place + 1
            : AppleSpacing.Match(text, _place, Spellings[token]);
        if (next >= 0)
        {
            Tokens.Add(isRaw ? Spelling.ByteOf(Next) : (byte)token);
            _place = next;
        }

        return next >= 0;
    }

    /// <summary>Takes a word whose token depends on what follows it.</summary>
    public bool Take(int beforeString, int beforeNumber, int? atEnd = null)
    {
        bool isRaw = Spelling.IsRaw(Next);
        if (!Take(beforeNumber))
        {
            return false;
        }

        int token = atEnd is { } last && (IsAtStatementEnd || Next is ',' or ';') ? last
            : IsAtStringValue ? beforeString
            : beforeNumber;
        Tokens[^1] = isRaw ? Tokens[^1] : (byte)token;
        return true;
    }

    public bool TakeName()
    {
        int end = NameEnd();
        Tokens.AddRange(text[_place..end].Select(letter => (byte)(char.ToUpperInvariant(letter) | HighBit)));
        return _place < (_place = end);
    }

    public bool TakeNumber()
    {
        int start = Spelling.IsRaw(Next) && Spelling.ByteOf(Next) is >= Zero and <= Nine ? _place + 1 : _place, end = start;
        while (char.IsAsciiDigit(Peek(end)))
        {
            end++;
        }

        if (end > start)
        {
            int value = short.TryParse(text.AsSpan(start..end), CultureInfo.InvariantCulture, out short parsed)
                ? parsed
                : throw new LineException(
                    $"{text[start..Math.Min(end, start + 20)]} is above 32767, the largest number in Integer BASIC");
            int stale = _place - text.AsSpan(0, _place).TrimEnd(' ').Length - StaleDigitSpaces;
            int first = stale is >= 1 and <= 9 && Tokens is [.., var before] && IsJump(before) ? Zero + stale : Next | HighBit;
            Tokens.AddRange([(byte)first, (byte)value, (byte)(value >> 8)]);
            _place = end;
        }

        return end > start;
    }

    public bool TakeLiteral()
    {
        if (Next != '"' || text.IndexOf('"', _place + 1) is not (>= 0 and int close))
        {
            return false;
        }

        Tokens.AddRange([Token.OpenQuote, .. text[(_place + 1)..close].Select(Character), Token.CloseQuote]);
        _place = close + 1;
        return true;
    }

    public bool TakeRemark()
    {
        Tokens.AddRange(text[_place..].Select(Character));
        _place = text.Length;
        return true;
    }

    /// <summary>A whole statement of raw bytes.</summary>
    public bool TakeRawBytes()
    {
        int start = Tokens.Count;
        for (; Spelling.IsRaw(Next); _place++)
        {
            Tokens.Add(Spelling.ByteOf(Next));
        }

        return Tokens.Count > start;
    }

    private static byte Character(char character) =>
        Spelling.IsRaw(character) ? Spelling.ByteOf(character) : (byte)(character | HighBit);

    // A line feed inside the line can only have come from its picture, and must not pass for the end.
    private char Peek(int place) => place >= text.Length ? '\n' : text[place] == '\n' ? '\0' : text[place];

    private int NameEnd()
    {
        int end = char.IsAsciiLetter(Next) ? _place + 1 : _place;
        while (end > _place && char.IsAsciiLetterOrDigit(Peek(end)) && !Array.Exists(Operators, word => Starts(word, end))
            && !Starts(StopWord, end))
        {
            end++;
        }

        return end;
    }

    private bool Starts(string? word, int place) =>
        word is not null && text.AsSpan(place).StartsWith(word, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the string that comes next is compared with another, and so starts a number.</summary>
    private bool IsAtComparison()
    {
        bool isQuoted = false;
        for (int place = _place, depth = 0;
            place < text.Length && (isQuoted || depth > 0 || text[place] is not (',' or ';' or ':')); place++)
        {
            isQuoted ^= text[place] == '"';
            depth += isQuoted ? 0 : text[place] == '(' ? 1 : text[place] == ')' ? -1 : 0;
            if (!isQuoted && depth == 0 && text[place] is '=' or '#')
            {
                return true;
            }
        }

        return false;
    }
}
