using System.Globalization;
using System.Text;

namespace RetroFs.Basic;

/// <summary>
/// How bytes that are not plain text are written: controls as U+2400 pictures, and any byte at all as <c>{$XX}</c>.
/// </summary>
/// <remarks>
/// Once read, a line holds ASCII, pictures, the pound sign, and raw bytes as characters from <see cref="RawBase"/> up. The low
/// byte of each is the byte that it stands for.
/// </remarks>
internal static class Spelling
{
    public const int EscapeLength = 5;

    /// <summary>Keeps two words of a packed CPC program apart, and stands for no byte.</summary>
    public const char UnstoredSpace = '\u2420';

    private const char RawBase = '\uE000', FirstPicture = '\u2400', DeletePicture = '\u2421', Delete = '\x7F', Pound = '\xA3';

    public static bool IsRaw(char character) => character >= RawBase;

    /// <summary>The byte that a character of a read line stands for.</summary>
    public static byte ByteOf(char character) => (byte)character;

    public static char Upper(char character) => char.IsAsciiLetterLower(character) ? (char)(character - ('a' - 'A')) : character;

    public static string Escape(ReadOnlySpan<byte> bytes) =>
        string.Create(bytes.Length * EscapeLength, bytes, static (text, codes) =>
        {
            for (int place = 0; place < codes.Length; place++)
            {
                Escape(codes[place], text[(place * EscapeLength)..]);
            }
        });

    public static void WriteHex(byte code, Span<char> text)
    {
        const string Digits = "0123456789ABCDEF";
        text[0] = Digits[code >> 4];
        text[1] = Digits[code & 0xF];
    }

    /// <summary>Spells text from a program or a file, and returns its length.</summary>
    /// <param name="written">Has room for an escape for every byte.</param>
    public static int Write(ReadOnlySpan<byte> text, CharacterSet set, Span<char> written)
    {
        int flip = set == CharacterSet.HighAscii ? 0x80 : 0, length = 0;
        for (int place = 0; place < text.Length; place++)
        {
            char character = (char)(text[place] ^ flip);
            if (character is >= ' ' and < '{' || (character == Pound && set == CharacterSet.Cpc))
            {
                written[length++] = character;
            }
            else if (character > Delete || (character == '{' && place + 1 < text.Length && (text[place + 1] ^ flip) == '$'))
            {
                Escape(text[place], written[length..]);
                length += EscapeLength;
            }
            else
            {
                written[length++] = character switch
                {
                    Delete => DeletePicture,
                    < ' ' => (char)(FirstPicture + character),
                    _ => character,
                };
            }
        }

        return length;
    }

    public static string Write(ReadOnlySpan<byte> text, CharacterSet set)
    {
        char[] written = new char[text.Length * EscapeLength];
        return new string(written, 0, Write(text, set, written));
    }

    /// <param name="hasPound">Whether the machine is a CPC.</param>
    /// <param name="isPacked">Whether <see cref="UnstoredSpace"/> may occur.</param>
    /// <exception cref="LineException">The line has a character that the machine lacks.</exception>
    public static ReadOnlySpan<char> Read(ReadOnlySpan<char> line, bool hasPound, bool isPacked = false)
    {
        if (!line.ContainsAnyExceptInRange('\x01', 'z'))
        {
            return line;
        }

        char[] read = new char[line.Length];
        int length = 0;
        for (int place = 0; place < line.Length; place++)
        {
            if (line[place..] is ['{', '$', var high, var low, '}', ..] && char.IsAsciiHexDigit(high)
                && char.IsAsciiHexDigit(low))
            {
                read[length++] = (char)(RawBase + byte.Parse([high, low], NumberStyles.HexNumber, CultureInfo.InvariantCulture));
                place += EscapeLength - 1;
                continue;
            }

            read[length++] = line[place] switch
            {
                '\0' => throw new LineException("it has a zero byte, which is not text; remove it"),
                <= Delete or (>= FirstPicture and < UnstoredSpace) => line[place],
                DeletePicture => Delete,
                Pound when hasPound => Pound,
                UnstoredSpace when isPacked => UnstoredSpace,
                '\uFFFD' => throw new LineException("a byte is neither ASCII nor UTF-8; save the text as UTF-8"),
                _ => throw Missing(line[place..]),
            };
        }

        return read.AsSpan(0, length);
    }

    /// <summary>Adds the bytes that the characters of a read line stand for.</summary>
    public static void AddBytes(this List<byte> bytes, ReadOnlySpan<char> text)
    {
        foreach (char character in text)
        {
            bytes.Add(ByteOf(character));
        }
    }

    private static void Escape(byte code, Span<char> text)
    {
        "{$00}".CopyTo(text);
        WriteHex(code, text[2..]);
    }

    private static LineException Missing(ReadOnlySpan<char> text)
    {
        Rune.DecodeFromUtf16(text, out Rune character, out _);
        string shown = Rune.IsControl(character) ? "" : $"'{character}' ";
        return new LineException(
            $"the machine has no character {shown}(U+{character.Value:X4}); use ASCII, or {{$XX}} for a byte");
    }
}

internal enum CharacterSet
{
    Ascii,

    /// <summary>Integer BASIC keeps text with its high bit set.</summary>
    HighAscii,

    /// <summary>ASCII, and the pound sign where Latin-1 has it.</summary>
    Cpc,
}

/// <summary>A fault in a line, whose place in the text the catcher knows.</summary>
internal sealed class LineException(string reason) : Exception(reason)
{
    public static LineException TooLong => new("it is too long for the machine; split it");
}
