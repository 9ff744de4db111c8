using System.Buffers.Binary;
using System.Text;
using static RetroFs.Basic.Applesoft.ApplesoftTokens;

namespace RetroFs.Basic.Applesoft;

/// <summary>A line is the address of the next, its number, its text and a zero.</summary>
internal sealed class ApplesoftDialect(int load) : Dialect
{
    public const int UsualLoad = 0x0801;

    private const int HeaderSize = 4;

    protected override int LowestNumber => 0;

    protected override int HighestNumber => 63999;

    protected override int LineOverhead => HeaderSize + 1;

    // The ROM walks a line with an 8-bit index.
    protected override int LongestBody => byte.MaxValue - LineOverhead;

    protected override int RoomForLines => base.RoomForLines - load;

    protected override List<Line>? Split(ReadOnlySpan<byte> program)
    {
        List<Line> lines = [];
        // DOS recomputes the links on loading, so lines are found by their zeros.
        // The ROM stops at a link whose high byte is zero.
        while (program is [_, not 0, ..])
        {
            if (program.Length <= HeaderSize || program[HeaderSize..].IndexOf((byte)0) is not (>= 0 and int length))
            {
                return null;
            }

            lines.Add(new Line(BinaryPrimitives.ReadUInt16LittleEndian(program[2..]), [.. program.Slice(HeaderSize, length)]));
            program = program[(LineOverhead + length)..];
        }

        return IsPadding(program[Math.Min(program.Length, sizeof(ushort))..]) ? lines : null;
    }

    protected override byte[] Join(List<Line> lines)
    {
        List<byte> program = [];
        foreach ((int number, byte[] body) in lines)
        {
            int next = load + program.Count + LineOverhead + body.Length;
            program.AddRange([(byte)next, (byte)(next >> 8), (byte)number, (byte)(number >> 8), .. body, 0]);
        }

        return [.. program, 0, 0];
    }

    protected override List<Piece>? Spell(ReadOnlySpan<byte> body)
    {
        List<Piece> pieces = [];
        for (int length; !body.IsEmpty; body = body[length..])
        {
            byte code = body[0];
            length = code is Rem or Data or (byte)'"' ? VerbatimEnd(Encoding.Latin1.GetString(body), 1, code) : 1;
            if (code >= First + Keywords.Length || code is (byte)' ' or (byte)'\t')
            {
                pieces.Add(Piece.Raw([code]));
            }
            else if (code is >= First or (byte)':')
            {
                pieces.AddToken(code == ':' ? ":" : Keywords[code - First], code, isFunction: code >= FirstFunction);
                AddText(pieces, body[1..length]);
            }
            else
            {
                AddText(pieces, body[..length]);
            }
        }

        pieces.TrimSpace();
        return pieces;
    }

    protected override List<byte> TokeniseBody(string text)
    {
        List<byte> body = [];
        for (int place = 0; (place = AppleSpacing.Skip(text, place)) < text.Length;)
        {
            (byte code, place) = NextToken(text, place);
            body.Add(code);
            if (code is Rem or Data or (byte)'"')
            {
                // A listing has one space after REM and DATA that the program does not.
                place += code != '"' && text.AsSpan(place).StartsWith(' ') ? 1 : 0;
                int end = VerbatimEnd(text, place, code);
                body.AddRange(text[place..end].Select(Spelling.ByteOf));
                place = end;
            }
        }

        return body.Contains(0) ? throw new LineException("a zero byte would end the line; use CHR$(0)") : body;
    }

    private static void AddText(List<Piece> pieces, ReadOnlySpan<byte> text)
    {
        if (!text.IsEmpty)
        {
            pieces.Add(new Piece(Spelling.Write(text), [.. text]));
        }
    }

    /// <summary>
    /// Where the text that is copied as typed ends: after the closing quote, at DATA's colon, or with the line.
    /// </summary>
    private static int VerbatimEnd(string text, int place, byte opener)
    {
        for (bool isQuoted = false; place < text.Length && opener != Rem; place++)
        {
            if (opener == '"' ? text[place] == '"' : text[place] == ':' && !isQuoted)
            {
                return opener == '"' ? place + 1 : place;
            }

            isQuoted ^= text[place] == '"';
        }

        return text.Length;
    }

    /// <summary>The first keyword in the table that matches wins, even inside a name: SCORE is SC, OR, E.</summary>
    private static (byte Code, int Next) NextToken(string text, int place)
    {
        char first = Spelling.IsRaw(text[place]) ? text[place] : char.ToUpperInvariant(text[place]);
        foreach (int index in ByFirstLetter[first])
        {
            // The ROM's one exception, which lets ATN and "A TO" through.
            if (AppleSpacing.Match(text, place, Keywords[index]) is >= 0 and int next
                && !(First + index == At && next < text.Length && text[next] is 'N' or 'O' or 'n' or 'o'))
            {
                return ((byte)(First + index), next);
            }
        }

        return (first == '?' ? Print : Spelling.ByteOf(first), place + 1);
    }
}
