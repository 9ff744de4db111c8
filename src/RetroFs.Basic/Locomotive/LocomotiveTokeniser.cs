using System.Globalization;
using static RetroFs.Basic.Locomotive.LocomotiveTokens;

namespace RetroFs.Basic.Locomotive;

/// <summary>Tokenises one line. Spaces are stored, names keep their case, and only a whole word is a keyword.</summary>
internal sealed class LocomotiveTokeniser(string text)
{
    private readonly List<byte> _body = [];
    private int _place;
    private bool _wantsLineNumber;

    public List<byte> Run()
    {
        while (_place < text.Length)
        {
            char next = text[_place];
            if (TakeKeyword() || TakeNumber())
            {
                continue;
            }

            if (char.IsAsciiLetter(next) || next == '|')
            {
                TakeName();
            }
            else if (next == '"')
            {
                Copy(text.IndexOf('"', _place + 1) is >= 0 and int close ? close + 1 : text.Length);
            }
            else
            {
                _body.Add(next switch
                {
                    ':' => Colon,
                    '\t' => (byte)' ',
                    < ' ' => throw new LineException("a control character is outside quotes"),
                    _ => Spelling.ByteOf(next),
                });
                _place++;
            }
        }

        return _body;
    }

    private char Peek(int place) => place < text.Length ? text[place] : '\0';

    private int End(int place, Func<char, bool> belongs)
    {
        while (place < text.Length && belongs(text[place]))
        {
            place++;
        }

        return place;
    }

    private void Copy(int end)
    {
        _body.AddRange(text[_place..end].Select(Spelling.ByteOf));
        _place = end;
    }

    private bool TakeKeyword()
    {
        foreach ((string word, int token) in ByFirstLetter[char.ToUpperInvariant(text[_place])])
        {
            int end = _place;
            foreach (char letter in word)
            {
                end = end < 0 ? end
                    : letter == ' ' ? End(end, character => character == ' ')
                    : char.ToUpperInvariant(Peek(end)) == letter ? end + 1
                    : -1;
            }

            if (end >= 0 && (token == Fn || !IsNameCharacter(word[^1]) || !IsNameCharacter(Peek(end))))
            {
                _place = end;
                AddKeyword(token);
                return true;
            }
        }

        return false;
    }

    private void AddKeyword(int token)
    {
        _body.AddRange(
            token > Function ? [Function, (byte)token] : token is Else or Apostrophe ? [Colon, (byte)token] : [(byte)token]);
        // Operators leave it as it is, for ERL=10 and DELETE 10-20.
        _wantsLineNumber = char.IsAsciiLetter(Keywords[token][0]) ? TakesLineNumbers(token) : _wantsLineNumber;
        bool isQuoted = false;
        Copy(token is Rem or Apostrophe ? text.Length
            : TakesText(token) ? End(_place, character => (isQuoted ^= character == '"') || character != ':')
            : _place);
    }

    private void TakeName()
    {
        bool isCommand = text[_place] == '|';
        int start = isCommand ? _place + 1 : _place;
        int end = End(start, IsNameCharacter), suffix = isCommand ? -1 : Suffixes.IndexOf(Peek(end));
        string name = isCommand ? text[start..end].ToUpperInvariant() : text[start..end];
        // The zeros are room for what the interpreter caches.
        _body.AddRange(isCommand ? [Bar, 0] : [suffix < 0 ? BareName : (byte)(IntegerName + suffix), 0, 0]);
        _body.AddRange(name.Select(letter => (byte)letter));
        _body[^1] |= 0x80;
        (_place, _wantsLineNumber) = (suffix < 0 ? end : end + 1, false);
    }

    private bool TakeNumber()
    {
        if (text[_place] == '&')
        {
            return TakeBasedNumber();
        }

        int digitsEnd = End(_place, char.IsAsciiDigit);
        int end = Peek(digitsEnd) == '.' ? End(digitsEnd + 1, char.IsAsciiDigit) : digitsEnd;
        if (!text.AsSpan(_place..end).ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        int exponent = Peek(end + 1) is '+' or '-' ? end + 2 : end + 1;
        end = Peek(end) is 'E' or 'e' && char.IsAsciiDigit(Peek(exponent)) ? End(exponent, char.IsAsciiDigit) : end;
        double value = double.Parse(text.AsSpan(_place..end), CultureInfo.InvariantCulture);
        int whole = end == digitsEnd && value <= ushort.MaxValue ? (int)value : -1;
        _body.AddRange(
            whole >= 0 && _wantsLineNumber ? [LineNumber, (byte)whole, (byte)(whole >> 8)]
            : whole is < 0 or > short.MaxValue ? [RealNumber, .. LocomotiveReal.Encode(value)]
            : whole < 10 ? [(byte)(Digit0 + whole)]
            : whole <= byte.MaxValue ? [ByteNumber, (byte)whole]
            : [WordNumber, (byte)whole, (byte)(whole >> 8)]);
        _place = end;
        return true;
    }

    private bool TakeBasedNumber()
    {
        char prefix = char.ToUpperInvariant(Peek(_place + 1));
        bool isBinary = prefix == 'X';
        int start = prefix is 'X' or 'H' ? _place + 2 : _place + 1;
        int end = End(start, isBinary ? digit => digit is '0' or '1' : char.IsAsciiHexDigit);
        if (end == start)
        {
            return false;
        }

        _body.AddRange(
            ushort.TryParse(
                text.AsSpan(start..end), isBinary ? NumberStyles.BinaryNumber : NumberStyles.HexNumber, null, out ushort value)
            ? [isBinary ? BinaryNumber : HexNumber, (byte)value, (byte)(value >> 8)]
            : throw new LineException("a number is above &FFFF"));
        _place = end;
        return true;
    }
}
