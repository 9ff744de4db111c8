using System.Runtime.CompilerServices;
using static RetroFs.Basic.Integer.IntegerTokens;

namespace RetroFs.Basic.Integer;

/// <summary>
/// Turns the words of one line into tokens as the parser asks for them. Each Take consumes only what it matches.
/// </summary>
internal sealed class IntegerScanner(string text, List<byte> tokens)
{
    // The place is never at a space. A remark starts where its word ends, before any.
    private int _place = AppleSpacing.Skip(text, 0), _furthest, _wordEnd;

    /// <summary>A further word that ends a name here, such as THEN after IF.</summary>
    public string? StopWord { get; set; }

    public Mark Mark => new(_place, tokens.Count);

    public bool IsAtStatementEnd => Next is '\n' or ':';

    /// <summary>Whether a string literal or a string variable comes next.</summary>
    public bool IsAtString => Next == '"' || (NameEnd() is var end && end > _place && Peek(end) == '$');

    public bool IsAtStringValue => IsAtString && !IsAtComparison();

    public char Next => Peek(_place);

    /// <summary>False where none can start. Each has two letters, so most names are told at a glance.</summary>
    public bool MayBeAtKeyword => !char.IsAsciiLetter(Next) || char.IsAsciiLetter(Peek(AppleSpacing.Skip(text, _place + 1)));

    /// <summary>Where the most promising attempt failed.</summary>
    public LineException SyntaxError => new(_furthest >= text.Length
        ? "syntax error: the line ends too early"
        : $"syntax error at {Spelling.Write([.. text.Skip(_furthest).Take(20).Select(Spelling.ByteOf)], CharacterSet.Ascii)}");

    /// <summary>Returns false, so that a failed attempt can end with it.</summary>
    public bool Rewind(Mark mark)
    {
        _furthest = Math.Max(_furthest, _place);
        if (_place != mark.Place)
        {
            _place = mark.Place;
            tokens.RemoveRange(mark.Count, tokens.Count - mark.Count);
        }

        return false;
    }

    /// <summary>Takes a token's spelling, or a raw byte that is spelled the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(int token) =>
        (Spelling.Upper(Next) == Spellings[token][0] || Next == '?' || Spelling.IsRaw(Next)) && TakeSpelling(token);

    /// <summary>Takes a word whose token depends on what follows it.</summary>
    public bool Take(int beforeString, int beforeNumber, int? atEnd = null)
    {
        bool isRaw = Spelling.IsRaw(Next);
        if (!Take(beforeNumber))
        {
            return false;
        }

        int beforeValue = IsAtStringValue ? beforeString : beforeNumber;
        int token = atEnd is { } last && (IsAtStatementEnd || Next is ',' or ';') ? last : beforeValue;
        tokens[^1] = isRaw ? tokens[^1] : (byte)token;
        return true;
    }

    public bool TakeName()
    {
        int start = _place, end = NameEnd();
        for (; _place < end; MoveTo(_place + 1))
        {
            tokens.Add((byte)(Spelling.Upper(Next) | HighBit));
        }

        return end > start;
    }

    /// <summary>The ROM reads past spaces here too: 1 2 is twelve.</summary>
    public bool TakeNumber()
    {
        int start = Spelling.IsRaw(Next) && Spelling.ByteOf(Next) is >= Zero and <= Nine ? _place + 1 : _place;
        int end = start, value = 0;
        for (; char.IsAsciiDigit(Peek(end)); end = AppleSpacing.Skip(text, end + 1))
        {
            value = Math.Min(value * 10 + text[end] - '0', short.MaxValue + 1);
        }

        if (end == start)
        {
            return false;
        }

        if (value > short.MaxValue)
        {
            throw new LineException(
                $"{text[start..Math.Min(end, start + 20)].TrimEnd()} is above 32767, the largest number in Integer BASIC");
        }

        int stale = _place - text.AsSpan(0, _place).TrimEnd(' ').Length - StaleDigitSpaces;
        bool isRenumbered = stale is >= 1 and <= 9 && tokens is [.., var before] && IsJump(before);
        tokens.Add((byte)(isRenumbered ? Zero + stale : Next | HighBit));
        tokens.Add((byte)value);
        tokens.Add((byte)(value >> 8));
        MoveTo(end);
        return true;
    }

    public bool TakeLiteral()
    {
        if (Next != '"' || text.IndexOf('"', _place + 1) is not (>= 0 and int close))
        {
            return false;
        }

        tokens.Add(Token.OpenQuote);
        AddText(text.AsSpan((_place + 1)..close));
        tokens.Add(Token.CloseQuote);
        MoveTo(close + 1);
        return true;
    }

    public bool TakeRemark()
    {
        AddText(text.AsSpan(_wordEnd));
        _place = text.Length;
        return true;
    }

    /// <summary>A whole statement of raw bytes.</summary>
    public bool TakeRawBytes()
    {
        int start = tokens.Count;
        for (; Spelling.IsRaw(Next); MoveTo(_place + 1))
        {
            tokens.Add(Spelling.ByteOf(Next));
        }

        return tokens.Count > start;
    }

    private void MoveTo(int place) => _place = AppleSpacing.Skip(text, place);

    private char Peek(int place) => (uint)place < (uint)text.Length ? text[place] : '\n';

    private void AddText(ReadOnlySpan<char> characters)
    {
        foreach (char character in characters)
        {
            tokens.Add(Spelling.IsRaw(character) ? Spelling.ByteOf(character) : (byte)(character | HighBit));
        }
    }

    private bool TakeSpelling(int token)
    {
        bool isRaw = Spelling.IsRaw(Next) && Spelling.ByteOf(Next) < HighBit
            && Spellings[Spelling.ByteOf(Next)] == Spellings[token];
        // The ROM has no "?", but people type it.
        int end = isRaw || (Next == '?' && Spellings[token] == "PRINT")
            ? _place + 1
            : AppleSpacing.Match(text, _place, Spellings[token]);
        if (end < 0)
        {
            return false;
        }

        tokens.Add(isRaw ? Spelling.ByteOf(Next) : (byte)token);
        _wordEnd = end;
        MoveTo(end);
        return true;
    }

    /// <summary>The first place after the name that comes next. A name runs on across spaces.</summary>
    private int NameEnd()
    {
        if (!char.IsAsciiLetter(Next))
        {
            return _place;
        }

        int end = AppleSpacing.Skip(text, _place + 1);
        while (char.IsAsciiLetterOrDigit(Peek(end)) && !EndsName(end))
        {
            end = AppleSpacing.Skip(text, end + 1);
        }

        return end;
    }

    // The ROM ends a name wherever an operator starts, so SCORE is SC OR E.
    private bool EndsName(int place) =>
        Starts("AND", place) || Starts("OR", place) || Starts("MOD", place) || (StopWord is { } word && Starts(word, place));

    private bool Starts(string word, int place) => AppleSpacing.Match(text, place, word) >= 0;

    /// <summary>Whether the string that comes next is compared with another, and so starts a number.</summary>
    private bool IsAtComparison()
    {
        bool isQuoted = false;
        for (int place = _place, depth = 0;
            place < text.Length && (isQuoted || depth > 0 || text[place] is not (',' or ';' or ':')); place++)
        {
            isQuoted ^= text[place] == '"';
            depth += !isQuoted && text[place] == '(' ? 1 : 0;
            depth -= !isQuoted && text[place] == ')' ? 1 : 0;
            if (!isQuoted && depth == 0 && text[place] is '=' or '#')
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>A place in the text, and the number of tokens before it.</summary>
internal readonly record struct Mark(int Place, int Count);
