using System.Buffers.Binary;
using static RetroFs.Basic.Integer.IntegerTokens;

namespace RetroFs.Basic.Integer;

/// <summary>A line is its length, its number, its tokens and $01. Nothing marks the end of the program.</summary>
internal sealed class IntegerDialect : Dialect
{
    private const int ConstantSize = 3;

    public override int LowestNumber => 0;

    public override int HighestNumber => short.MaxValue;

    public override int HeaderSize => 3;

    public override byte EndOfLine => Token.EndOfLine;

    public override int EndMarkSize => 0;

    public override int LongestBody => byte.MaxValue - LineOverhead;

    public override bool IsEnd(ReadOnlySpan<byte> rest) => rest.IsEmpty;

    public override int MeasureLine(ReadOnlySpan<byte> rest) =>
        rest[0] >= LineOverhead && rest[0] <= rest.Length && rest[rest[0] - 1] == EndOfLine ? rest[0] : 0;

    /// <summary>A few lines may move the program's start past machine code, and the rest then run to the end.</summary>
    public override int MeasureGap(ReadOnlySpan<byte> rest)
    {
        bool[] reachesEnd = new bool[rest.Length + 1];
        reachesEnd[^1] = true;
        int earliest = 0;
        for (int place = rest.Length - 1; place > 0; place--)
        {
            reachesEnd[place] = MeasureLine(rest[place..]) is > 0 and int length && reachesEnd[place + length];
            earliest = reachesEnd[place] ? place : earliest;
        }

        return earliest;
    }

    public override bool Spell(ReadOnlySpan<byte> body, Pieces pieces, bool isSuspect = false)
    {
        while (true)
        {
            int first = pieces.Count, end = 0;
            while (end < body.Length && body[end] != Token.Colon)
            {
                int length = AddItem(pieces, body[end..]);
                if (length == 0)
                {
                    return false;
                }

                end += length;
            }

            pieces.TrimSpace(kept: first);
            // Programs have statements poked into them that no grammar gives.
            if (isSuspect && !Parses(pieces.TextFrom(first), body[..end]))
            {
                pieces.Truncate(first);
                pieces.AddRaw(body[..end]);
            }

            if (end == body.Length)
            {
                pieces.TrimSpace();
                return true;
            }

            pieces.AddToken(":", Token.Colon, isFunction: false);
            body = body[(end + 1)..];
        }
    }

    public override void TokeniseBody(ReadOnlySpan<char> text, List<byte> body) =>
        new IntegerParser(new IntegerScanner(text.ToString(), body)).ParseLine();

    // The ROM builds the tokens behind the typed line, in the same page.
    public override bool IsEditable(int digits, ReadOnlySpan<char> text, int bodyLength) =>
        digits + AppleSpacing.CountTyped(text) + LineOverhead + bodyLength <= byte.MaxValue;

    /// <summary>Whether the text gives these tokens, or others of the same spellings, which raw bytes can mend.</summary>
    private bool Parses(ReadOnlySpan<char> text, ReadOnlySpan<byte> statement)
    {
        List<byte> tokens = [];
        return TryTokenise(text, tokens) && tokens.Count == statement.Length
            && tokens.Zip(statement.ToArray()).All(pair => pair.First == pair.Second
                || ((pair.First | pair.Second) < HighBit && Spellings[pair.First] == Spellings[pair.Second]));
    }

    /// <summary>Returns the item's length, or 0 if it is malformed.</summary>
    private static int AddItem(Pieces pieces, ReadOnlySpan<byte> body)
    {
        switch (body[0])
        {
            case >= Zero and <= Nine when body.Length >= ConstantSize:
                AddConstant(pieces, body[..ConstantSize]);
                return ConstantSize;
            case >= HighBit:
                int name = body.IndexOfAnyInRange((byte)0, (byte)(HighBit - 1)) is >= 0 and int end ? end : body.Length;
                pieces.AddText(body[..name], CharacterSet.HighAscii);
                return name;
            case Token.OpenQuote:
                int length = body.IndexOf(Token.CloseQuote) + 1;
                if (length > 0)
                {
                    AddString(pieces, body[..length]);
                }

                return length;
            case Token.Rem:
                pieces.AddToken(Spellings[Token.Rem], Token.Rem, isFunction: true);
                pieces.AddText(body[1..], CharacterSet.HighAscii);
                return body.Length;
            default:
                pieces.AddToken(Spellings[body[0]], body[0], isFunction: body[0] is >= Token.Peek and <= Token.Rndx);
                return body[0] == Token.EndOfLine ? 0 : 1;
        }
    }

    private static void AddConstant(Pieces pieces, ReadOnlySpan<byte> constant)
    {
        ushort value = BinaryPrimitives.ReadUInt16LittleEndian(constant[1..]);
        int leading = value;
        while (leading > 9)
        {
            leading /= 10;
        }

        // The first byte is the first digit typed. After a leading zero or a renumbering, it is not the value's.
        int digit = constant[0] - Zero;
        if (digit != leading)
        {
            pieces.Write(digit switch
            {
                0 => "0",
                _ when FollowsJump(pieces) => new string(' ', StaleDigitSpaces - 1 + digit),
                _ => Spelling.Escape(constant[..1]),
            });
        }

        pieces.Write(value);
        pieces.End(constant);
    }

    private static bool FollowsJump(Pieces pieces) =>
        pieces.Count >= 2 && pieces.BytesOf(pieces.Count - 1).IsEmpty && pieces.BytesOf(pieces.Count - 2) is [var token]
        && IsJump(token);

    private static void AddString(Pieces pieces, ReadOnlySpan<byte> literal)
    {
        const byte Quote = '"' | HighBit;
        ReadOnlySpan<byte> text = literal[1..^1];
        pieces.Write("\"");
        // A quote inside a string can only have been poked there.
        while (text.IndexOf(Quote) is >= 0 and int quote)
        {
            pieces.Write(text[..quote], CharacterSet.HighAscii);
            pieces.Write(Spelling.Escape([Quote]));
            text = text[(quote + 1)..];
        }

        pieces.Write(text, CharacterSet.HighAscii);
        pieces.Add("\"", literal);
    }
}
