using System.Globalization;
using System.Text;

namespace RetroFs.Basic;

/// <summary>
/// How bytes that are not plain text are written: controls as U+2400 pictures, and any byte at all as <c>{$XX}</c>.
/// </summary>
/// <remarks>Once read, a line holds ASCII, and raw bytes as characters from <see cref="RawBase"/> up.</remarks>
internal static class Spelling
{
    private const char RawBase = '\uE000', FirstPicture = '\u2400', DeletePicture = '\u2421', Delete = '\x7F';
    private const int EscapeLength = 5;

    public static bool IsRaw(char character) => character >= RawBase;

    /// <summary>The byte that a character of a read line stands for.</summary>
    public static byte ByteOf(char character) => (byte)character;

    public static string Escape(ReadOnlySpan<byte> bytes) => string.Concat(bytes.ToArray().Select(code => $"{{${code:X2}}}"));

    /// <summary>Text from a program or a file.</summary>
    /// <param name="flip">$80 where the machine keeps text with its high bit set.</param>
    public static string Write(ReadOnlySpan<byte> text, int flip = 0)
    {
        var written = new StringBuilder(text.Length);
        for (int place = 0; place < text.Length; place++)
        {
            _ = (char)(text[place] ^ flip) switch
            {
                > Delete => written.Append(Escape(text.Slice(place, 1))),
                '{' when place + 1 < text.Length && (text[place + 1] ^ flip) == '$' =>
                    written.Append(Escape(text.Slice(place, 1))),
                Delete => written.Append(DeletePicture),
                < ' ' and char control => written.Append((char)(FirstPicture + control)),
                char plain => written.Append(plain),
            };
        }

        return written.ToString();
    }

    /// <exception cref="LineException">The line has a character that no machine has.</exception>
    public static string Read(ReadOnlySpan<char> line)
    {
        var read = new StringBuilder(line.Length);
        for (int place = 0; place < line.Length; place++)
        {
            if (line[place..] is ['{', '$', var high, var low, '}', ..] && char.IsAsciiHexDigit(high)
                && char.IsAsciiHexDigit(low))
            {
                read.Append((char)(RawBase + byte.Parse([high, low], NumberStyles.HexNumber, CultureInfo.InvariantCulture)));
                place += EscapeLength - 1;
                continue;
            }

            read.Append(line[place] switch
            {
                '\0' => throw new LineException("it has a zero byte, which is not text; remove it"),
                <= Delete and char plain => plain,
                >= FirstPicture and < (char)(FirstPicture + ' ') and char picture => (char)(picture - FirstPicture),
                DeletePicture => Delete,
                '\uFFFD' => throw new LineException("a byte is neither ASCII nor UTF-8; save the text as UTF-8"),
                _ => throw Missing(line[place..]),
            });
        }

        return read.ToString();
    }

    private static LineException Missing(ReadOnlySpan<char> text)
    {
        Rune.DecodeFromUtf16(text, out Rune character, out _);
        string shown = Rune.IsControl(character) ? "" : $"'{character}' ";
        return new LineException(
            $"the machine has no character {shown}(U+{character.Value:X4}); use ASCII, or {{$XX}} for a byte");
    }
}

/// <summary>A fault in a line, whose place in the text the catcher knows.</summary>
internal sealed class LineException(string reason) : Exception(reason);
