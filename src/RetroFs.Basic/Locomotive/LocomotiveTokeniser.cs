using System.Globalization;
using System.Runtime.InteropServices;
using static RetroFs.Basic.Locomotive.LocomotiveTokens;

namespace RetroFs.Basic.Locomotive;

/// <summary>Tokenises one line. Spaces are stored, names keep their case, and only a whole word is a keyword.</summary>
internal ref struct LocomotiveTokeniser(ReadOnlySpan<char> text, List<byte> body, bool isVersion10)
{
    private readonly ReadOnlySpan<char> _text = text;
    private int _place;
    private Digits _digits;

    /// <summary>What the ROM makes of digits, which depends on the item before them.</summary>
    private enum Digits
    {
        Number,
        LineNumber,

        /// <summary>Straight after a name.</summary>
        Characters,
    }

    public void Run()
    {
        while (_place < _text.Length)
        {
            switch (_text[_place])
            {
                case ' ' or '\t':
                    body.Add((byte)' ');
                    _place++;
                    break;
                case (>= 'A' and <= 'Z') or (>= 'a' and <= 'z'):
                    TakeWord();
                    break;
                case (>= '0' and <= '9') or '.':
                    TakeDigits();
                    break;
                case '&':
                    TakeBasedNumber();
                    break;
                case '"':
                    Copy(EndOfString());
                    break;
                case '|':
                    TakeCommand();
                    break;
                case Spelling.UnstoredSpace:
                    _place++;
                    break;
                default:
                    TakeSymbol();
                    break;
            }
        }
    }

    private readonly char Peek(int place) => (uint)place < (uint)_text.Length ? _text[place] : '\0';

    private readonly int SkipSpaces(int place) => AppleSpacing.Skip(_text, place);

    private readonly int EndOfString() =>
        _text[(_place + 1)..].IndexOf('"') is >= 0 and int length ? _place + length + 2 : _text.Length;

    private readonly int EndOfName(int place)
    {
        while (IsNameCharacter(Peek(place)))
        {
            place++;
        }

        return place;
    }

    /// <param name="isSpaced">Whether spaces may come before each digit.</param>
    private readonly int EndOfDigits(int place, bool isSpaced)
    {
        while ((isSpaced ? SkipSpaces(place) : place) is var next && char.IsAsciiDigit(Peek(next)))
        {
            place = next + 1;
        }

        return place;
    }

    private void Copy(int end)
    {
        ReadOnlySpan<char> copied = _text[_place..end];
        if (copied.Contains(Spelling.UnstoredSpace))
        {
            throw new LineException($"{Spelling.UnstoredSpace} can only stand between two words");
        }

        body.AddBytes(copied);
        _place = end;
    }

    private readonly void AddWord(byte token, int value)
    {
        body.Add(token);
        body.Add((byte)value);
        body.Add((byte)(value >> 8));
    }

    private void TakeWord()
    {
        foreach ((string word, int token) in Words[_text[_place], Peek(_place + 1)])
        {
            if (Match(word) is >= 0 and int end && (token == Fn || !IsNameCharacter(word[^1]) || !IsNameCharacter(Peek(end)))
                && !(isVersion10 && IsNewInVersion11(token)))
            {
                _place = end;
                AddKeyword(token);
                return;
            }
        }

        int nameEnd = EndOfName(_place), suffix = Suffixes.IndexOf(Peek(nameEnd)), head = body.Count;
        // The zeros are room for what the interpreter caches.
        AddWord(suffix < 0 ? BareName : (byte)(IntegerName + suffix), 0);
        body.AddBytes(_text[_place..nameEnd]);
        body[^1] |= First;
        _place = suffix < 0 ? nameEnd : nameEnd + 1;
        _digits = Digits.Characters;
        TakeCache(head, size: 3);
    }

    /// <summary>Puts back the bytes before a name, if the listing states them.</summary>
    private void TakeCache(int head, int size)
    {
        int start = _place + CacheMark.Length, end = start + 2 * size;
        if (Peek(end) == '}' && _text[_place..].StartsWith(CacheMark)
            && uint.TryParse(_text[start..end], NumberStyles.AllowHexSpecifier, null, out _))
        {
            Convert.FromHexString(_text[start..end]).CopyTo(CollectionsMarshal.AsSpan(body)[head..]);
            _place = end + 1;
        }
    }

    /// <summary>The place after the word if it comes next, or -1.</summary>
    private readonly int Match(string word)
    {
        int end = _place;
        foreach (char letter in word)
        {
            if (letter == ' ')
            {
                end = SkipSpaces(end);
            }
            else if (Spelling.Upper(Peek(end++)) != letter)
            {
                return -1;
            }
        }

        return end;
    }

    private void AddKeyword(int token)
    {
        if (token is > Function or Else or Apostrophe)
        {
            body.Add(token > Function ? Function : Colon);
        }

        body.Add((byte)token);
        _digits = TakesLineNumbers(token) ? Digits.LineNumber : Digits.Number;
        _place += Peek(_place) == Spelling.UnstoredSpace ? 1 : 0;
        if (token is Rem or Apostrophe)
        {
            Copy(_text.Length);
        }
        else if (TakesText(token))
        {
            TakeStatementText();
        }
    }

    /// <summary>Outside quotes a tab becomes a space, without which READ would find no number.</summary>
    private void TakeStatementText()
    {
        while (_place < _text.Length && _text[_place] != ':')
        {
            if (_text[_place] == '"')
            {
                Copy(EndOfString());
            }
            else
            {
                body.Add(Spelling.ByteOf((char)Math.Max(_text[_place++], ' ')));
            }
        }
    }

    private void TakeCommand()
    {
        int head = body.Count;
        body.Add(Bar);
        body.Add(0);
        for (_place++; IsNameCharacter(Peek(_place)); _place++)
        {
            body.Add((byte)Spelling.Upper(_text[_place]));
        }

        body[^1] |= First;
        _digits = Digits.Number;
        TakeCache(head, size: 2);
    }

    private void TakeSymbol()
    {
        char symbol = _text[_place++];
        // Most symbols leave line numbers expected, for ERL=10 and DELETE 10-20.
        _digits = symbol is ':' or '#' || _digits == Digits.Characters ? Digits.Number : _digits;
        switch (symbol)
        {
            case '?' or '\'':
                AddKeyword(symbol == '?' ? Print : Apostrophe);
                break;
            case ':':
                body.Add(Colon);
                break;
            case '<' or '=' or '>':
                TakeComparison(symbol);
                break;
            case '+' or '-' or '*' or '/' or '^' or '\\':
                body.Add((byte)(Plus + Operators.IndexOf(symbol)));
                break;
            case >= ' ' and <= '\x7F':
            case var _ when Spelling.IsRaw(symbol):
                body.Add(Spelling.ByteOf(symbol));
                break;
            default:
                throw new LineException($"{(symbol == '£' ? "a pound sign" : "a control character")} is outside quotes");
        }
    }

    private void TakeComparison(char symbol)
    {
        int second = SkipSpaces(_place);
        byte token = (symbol, Peek(second)) switch
        {
            ('>', '=') or ('=', '>') => AtLeast,
            ('<', '=') or ('=', '<') => AtMost,
            ('<', '>') => Unequal,
            ('>', _) => Greater,
            ('<', _) => Less,
            _ => Equal,
        };
        body.Add(token);
        _place = token is AtLeast or AtMost or Unequal ? second + 1 : _place;
    }

    private void TakeDigits()
    {
        if (_digits == Digits.Number && (_text[_place] != '.' || char.IsAsciiDigit(Peek(SkipSpaces(_place + 1)))))
        {
            TakeDecimal();
            return;
        }

        int end = Math.Max(EndOfDigits(_place, isSpaced: false), _place + 1);
        if (_digits == Digits.LineNumber
            && ushort.TryParse(_text[_place..end], NumberStyles.None, null, out ushort line) && line > 0)
        {
            AddWord(LineNumber, line);
            _place = end;
        }
        else
        {
            // The ROM keeps what it cannot convert as it was typed.
            Copy(end);
        }
    }

    /// <summary>The ROM reads past spaces in every part of it: 1 000 is a thousand.</summary>
    private void TakeDecimal()
    {
        int wholeEnd = EndOfDigits(_place, isSpaced: true), point = SkipSpaces(wholeEnd);
        int end = Peek(point) == '.' ? EndOfDigits(point + 1, isSpaced: true) : wholeEnd;
        int mark = SkipSpaces(end);
        if (Peek(mark) is 'E' or 'e')
        {
            int sign = SkipSpaces(mark + 1), exponent = Peek(sign) is '+' or '-' ? sign + 1 : sign;
            end = char.IsAsciiDigit(Peek(SkipSpaces(exponent))) ? EndOfDigits(exponent, isSpaced: true) : end;
        }

        ReadOnlySpan<char> number = _text[_place..end];
        _place = end;
        if (end == wholeEnd && ValueOf(number) is <= short.MaxValue and int whole)
        {
            AddInteger(whole);
            return;
        }

        string digits = number.ToString().Replace(" ", "", StringComparison.Ordinal).Replace("\t", "", StringComparison.Ordinal);
        body.Add(RealNumber);
        body.AddRange(LocomotiveReal.Encode(double.Parse(digits, CultureInfo.InvariantCulture)));
    }

    /// <summary>Stops counting above what an integer holds.</summary>
    private static int ValueOf(ReadOnlySpan<char> spacedDigits)
    {
        int value = 0;
        foreach (char digit in spacedDigits)
        {
            value = digit >= '0' ? Math.Min(value * 10 + digit - '0', ushort.MaxValue) : value;
        }

        return value;
    }

    private readonly void AddInteger(int value)
    {
        switch (value)
        {
            case < 10:
                body.Add((byte)(Digit0 + value));
                break;
            case <= byte.MaxValue:
                body.Add(ByteNumber);
                body.Add((byte)value);
                break;
            default:
                AddWord(WordNumber, value);
                break;
        }
    }

    private void TakeBasedNumber()
    {
        int start = SkipSpaces(_place + 1);
        char prefix = Spelling.Upper(Peek(start));
        bool isBinary = prefix == 'X';
        start = prefix is 'X' or 'H' ? SkipSpaces(start + 1) : start;
        int end = start;
        while (isBinary ? Peek(end) is '0' or '1' : char.IsAsciiHexDigit(Peek(end)))
        {
            end++;
        }

        if (end == start)
        {
            Copy(_place + 1);
            return;
        }

        NumberStyles style = isBinary ? NumberStyles.BinaryNumber : NumberStyles.HexNumber;
        if (!ushort.TryParse(_text[start..end], style, null, out ushort value))
        {
            throw new LineException("a number is above &FFFF");
        }

        AddWord(isBinary ? BinaryNumber : HexNumber, value);
        _place = end;
    }
}
