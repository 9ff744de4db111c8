using System.Buffers.Binary;
using System.Globalization;
using static RetroFs.Basic.Locomotive.LocomotiveTokens;

namespace RetroFs.Basic.Locomotive;

/// <summary>A line is its length, its number, its items and a zero. A length of zero ends the program.</summary>
internal sealed class LocomotiveDialect : Dialect
{
    private const int HeaderSize = 4;

    protected override int LowestNumber => 1;

    protected override int HighestNumber => ushort.MaxValue;

    protected override int LineOverhead => HeaderSize + 1;

    // The interpreter runs lines longer than its editor takes, and packers make them.
    protected override int LongestBody => 2048;

    protected override List<Line>? Split(ReadOnlySpan<byte> program)
    {
        List<Line> lines = [];
        // Zeros occur inside items, so lines are found by their lengths.
        for (int length; program.Length >= sizeof(ushort) && (length = BinaryPrimitives.ReadUInt16LittleEndian(program)) > 0;
            program = program[length..])
        {
            if (length < LineOverhead || length > program.Length || program[length - 1] != 0)
            {
                return null;
            }

            lines.Add(new Line(BinaryPrimitives.ReadUInt16LittleEndian(program[2..]), [.. program[HeaderSize..(length - 1)]]));
        }

        return IsPadding(program[Math.Min(program.Length, sizeof(ushort))..]) ? lines : null;
    }

    protected override byte[] Join(List<Line> lines)
    {
        List<byte> program = [];
        foreach ((int number, byte[] body) in lines)
        {
            int length = LineOverhead + body.Length;
            program.AddRange([(byte)length, (byte)(length >> 8), (byte)number, (byte)(number >> 8), .. body, 0]);
        }

        return [.. program, 0, 0];
    }

    protected override List<Piece>? Spell(ReadOnlySpan<byte> body)
    {
        List<Piece> pieces = [];
        for (int textLength = 0; !body.IsEmpty; body = body[pieces[^1].Bytes.Length..])
        {
            if ((textLength > 0 ? Text(body[..textLength]) : ItemAt(body)) is not { } item)
            {
                return null;
            }

            // As LIST does in a program that a tool has packed.
            if (pieces is [.., var before] && item.Text is [var first, ..] && WouldRunTogether(before, first))
            {
                pieces.Add(Piece.AddedSpace);
            }

            pieces.Add(item);
            textLength = textLength == 0 ? TextAfter(item, body[item.Bytes.Length..]) : 0;
        }

        return pieces;
    }

    protected override List<byte> TokeniseBody(string text) => new LocomotiveTokeniser(text).Run();

    // A number ends by itself, as in 1TO 9, unless what follows could be more of it.
    private static bool WouldRunTogether(Piece word, char next) =>
        word.Text is [.., var last] && IsNameCharacter(last) && word.Bytes[0] switch
        {
            Fn => false,
            // Plain characters, such as those of a remark.
            >= (byte)' ' and < First and not Bar => false,
            HexNumber => char.IsAsciiHexDigit(next),
            >= Digit0 and <= RealNumber => char.IsAsciiDigit(next) || next == '.',
            _ => IsNameCharacter(next),
        };

    private static Piece? ItemAt(ReadOnlySpan<byte> body)
    {
        switch (body)
        {
            case [Colon, Else or Apostrophe, ..]:
                return KeywordAt(body, body[1], 2);
            case [Colon, ..]:
                return new Piece(":", [Colon]);
            case [(>= IntegerName and <= RealName) or (>= FirstBareName and <= BareName), _, _, .. var name]:
                // Running a program fills in the two bytes, and may change the token of a name without a suffix.
                return body[0] <= RealName
                    ? NameAt(name, [body[0], 0, 0], "", Suffixes[body[0] - IntegerName].ToString())
                    : NameAt(name, [BareName, 0, 0], "", "");
            case [Bar, _, .. var name]:
                return NameAt(name, [Bar, 0], "|", "");
            case [>= Digit0 and <= Ten, ..]:
                return Number(body[0] - Digit0, body[..1]);
            case [ByteNumber, var value, ..]:
                return Number(value, body[..2]);
            case [WordNumber or BinaryNumber or HexNumber or LineNumber, var low, var high, ..]:
                return Number(low | high << 8, body[..3]);
            case [RealNumber, ..] when body.Length > LocomotiveReal.Size:
                return new Piece(
                    LocomotiveReal.Spell(body.Slice(1, LocomotiveReal.Size)), [.. body[..(1 + LocomotiveReal.Size)]]);
            case [(byte)'"', .. var rest]:
                return Text(rest.IndexOf((byte)'"') is >= 0 and int close ? body[..(close + 2)] : body);
            case [Function, var function, ..]:
                return KeywordAt(body, Function << 8 | function, 2);
            case [>= First, ..]:
                return KeywordAt(body, body[0], 1);
            case [>= (byte)' ', ..]:
                return Text(body[..1]);
            default:
                // Among these is the address of a line, which an edit would leave pointing at the wrong place.
                return null;
        }
    }

    private static Piece Number(int value, ReadOnlySpan<byte> bytes) => bytes[0] switch
    {
        HexNumber => new($"&{value:X}", [.. bytes]),
        BinaryNumber => new($"&X{value:B}", [.. bytes]),
        _ => new(value.ToString(CultureInfo.InvariantCulture), [.. bytes]),
    };

    private static Piece? NameAt(ReadOnlySpan<byte> rest, ReadOnlySpan<byte> head, string prefix, string suffix)
    {
        if (rest.IndexOfAnyInRange(First, byte.MaxValue) is not (>= 0 and int last))
        {
            return null;
        }

        byte[] name = [.. rest[..last], (byte)(rest[last] & 0x7F)], bytes = [.. head, .. rest[..(last + 1)]];
        return name.All(letter => IsNameCharacter((char)letter))
            ? new Piece(prefix + Spelling.Write(name) + suffix, bytes)
            : Piece.Raw(bytes);
    }

    private static Piece KeywordAt(ReadOnlySpan<byte> body, int token, int size) =>
        Keywords.TryGetValue(token, out string? word) ? new Piece(word, [.. body[..size]]) : Piece.Raw(body[..size]);

    private static Piece Text(ReadOnlySpan<byte> text) => new(Spelling.Write(text), [.. text]);

    /// <summary>How many bytes after an item are plain text.</summary>
    private static int TextAfter(Piece item, ReadOnlySpan<byte> rest) => item.Bytes switch
    {
        [Rem] or [Apostrophe] or [Colon, Apostrophe] => rest.Length,
        [var token] when TakesText(token) => rest.IndexOf(Colon) is >= 0 and int colon ? colon : rest.Length,
        _ => 0,
    };
}
