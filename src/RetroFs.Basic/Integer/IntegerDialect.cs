using System.Buffers.Binary;
using System.Globalization;
using static RetroFs.Basic.Integer.IntegerTokens;

namespace RetroFs.Basic.Integer;

/// <summary>A line is its length, its number, its tokens and $01. Nothing marks the end of the program.</summary>
internal sealed class IntegerDialect : Dialect
{
    private const int HeaderSize = 3, ConstantSize = 3;

    protected override int LowestNumber => 0;

    protected override int HighestNumber => short.MaxValue;

    protected override int LineOverhead => HeaderSize + 1;

    protected override int LongestBody => byte.MaxValue - LineOverhead;

    protected override List<Line>? Split(ReadOnlySpan<byte> program)
    {
        List<Line> lines = [];
        for (int length; !program.IsEmpty; program = program[length..])
        {
            length = program[0];
            if (length < LineOverhead || length > program.Length || program[length - 1] != Token.EndOfLine)
            {
                return null;
            }

            lines.Add(new Line(BinaryPrimitives.ReadUInt16LittleEndian(program[1..]), [.. program[HeaderSize..(length - 1)]]));
        }

        return lines;
    }

    protected override byte[] Join(List<Line> lines) =>
        [.. lines.SelectMany(line => (byte[])[(byte)(LineOverhead + line.Body.Length), (byte)line.Number,
            (byte)(line.Number >> 8), .. line.Body, Token.EndOfLine])];

    protected override List<Piece>? Spell(ReadOnlySpan<byte> body)
    {
        List<Piece> pieces = [], statement = [];
        for (int length; !body.IsEmpty; body = body[length..])
        {
            if (body[0] == Token.Colon)
            {
                EndStatement();
                pieces.AddToken(":", Token.Colon, isFunction: false);
                length = 1;
            }
            else if ((length = AddItem(statement, body)) == 0)
            {
                return null;
            }
        }

        EndStatement();
        pieces.TrimSpace();
        return pieces;

        // Programs have statements poked into them that no grammar gives.
        void EndStatement()
        {
            statement.TrimSpace();
            bool parses = TryTokenise(string.Concat(statement.Select(piece => piece.Text))) is not null;
            pieces.AddRange(parses ? statement : [Piece.Raw([.. statement.SelectMany(piece => piece.Bytes)])]);
            statement.Clear();
        }
    }

    protected override List<byte> TokeniseBody(string text) => new IntegerParser(text).ParseLine();

    /// <summary>Returns the item's length, or 0 if it is malformed.</summary>
    private static int AddItem(List<Piece> pieces, ReadOnlySpan<byte> body)
    {
        switch (body[0])
        {
            case >= Zero and <= Nine when body.Length >= ConstantSize:
                // The first byte is the first digit typed. After a leading zero or a renumbering, it is not the value's.
                string digits = BinaryPrimitives.ReadUInt16LittleEndian(body[1..]).ToString(CultureInfo.InvariantCulture);
                string lead = (digits[0] | HighBit) == body[0] ? "" : body[0] == Zero ? "0"
                    : pieces is [.., { Bytes: [var token] }, { Bytes: [] }] && IsJump(token)
                        ? new string(' ', StaleDigitSpaces - 1 + body[0] - Zero)
                    : Spelling.Escape(body[..1]);
                pieces.Add(new Piece(lead + digits, [.. body[..ConstantSize]]));
                return ConstantSize;
            case >= HighBit:
                int name = body.IndexOfAnyInRange((byte)0, (byte)(HighBit - 1)) is >= 0 and int end ? end : body.Length;
                pieces.Add(new Piece(Spelling.Write(body[..name], HighBit), [.. body[..name]]));
                return name;
            case Token.OpenQuote:
                int close = body.IndexOf(Token.CloseQuote);
                // A quote inside a string can only have been poked there.
                string text = Spelling.Write(body[1..Math.Max(close, 1)], HighBit)
                    .Replace("\"", Spelling.Escape([(byte)('"' | HighBit)]), StringComparison.Ordinal);
                pieces.Add(new Piece($"\"{text}\"", [.. body[..(close + 1)]]));
                return close + 1;
            case Token.Rem:
                pieces.AddToken(Spellings[Token.Rem], Token.Rem, isFunction: true);
                pieces.Add(new Piece(Spelling.Write(body[1..], HighBit), [.. body[1..]]));
                return body.Length;
            default:
                pieces.AddToken(Spellings[body[0]], body[0], isFunction: body[0] is >= Token.Peek and <= Token.Rndx);
                return body[0] == Token.EndOfLine ? 0 : 1;
        }
    }
}
