using System.Globalization;
using System.Text;

namespace RetroFs.Basic;

/// <summary>What the three BASICs share: numbered lines, and the proof that a listing tokenises back.</summary>
internal abstract class Dialect : IDialect
{
    protected const int LongestProgram = ushort.MaxValue;

    // A line that needs more raw bytes than this, outside its strings and remarks, is machine code.
    private const int MostRawBytes = 16;
    private const int LongestLine = 4096;

    protected abstract int LowestNumber { get; }

    protected abstract int HighestNumber { get; }

    /// <summary>The bytes of a line besides its body.</summary>
    protected abstract int LineOverhead { get; }

    protected abstract int LongestBody { get; }

    public string? List(ReadOnlySpan<byte> program)
    {
        if (Split(program) is not { } lines)
        {
            return null;
        }

        var listing = new StringBuilder();
        int highest = -1, size = 0;
        foreach (Line line in lines)
        {
            List<Piece>? pieces = line.Body.Length <= LongestBody ? Spell(line.Body) : null;
            int length = pieces?.Sum(piece => piece.Bytes.Length) ?? 0;
            size += LineOverhead + length;
            if (pieces is null || length > LongestBody || size > RoomForLines || Prove(pieces) is not { } text)
            {
                return null;
            }

            // A number that could not have been typed there is put in braces, which hold the line in its place.
            bool isPinned = line.Number <= highest || line.Number < LowestNumber || line.Number > HighestNumber;
            highest = isPinned ? highest : line.Number;
            listing.Append(isPinned ? $"{{{line.Number}}}" : line.Number.ToString(CultureInfo.InvariantCulture)).Append(' ')
                .Append(text).Append('\n');
        }

        return listing.ToString();
    }

    public byte[] Tokenise(string listing, ReadOnlySpan<byte> original = default)
    {
        List<(int Key, Line Line)> lines = [];
        Dictionary<int, int> places = [];
        int place = 0, size = 0;
        ReadOnlySpan<char> whole = listing.AsSpan().TrimEnd("\x1A\0");
        foreach (Range range in whole.Split('\n'))
        {
            place++;
            try
            {
                if (whole[range].TrimStart(" \t\f") is { IsEmpty: false } text)
                {
                    Line line = ReadLine(text, out bool isPinned);
                    size += LineOverhead + line.Body.Length;
                    lines.Add(
                        size > RoomForLines ? throw new LineException("the program is too large for the machine")
                        : isPinned ? (lines.Count == 0 ? -1 : lines[^1].Key, line)
                        : places.TryAdd(line.Number, place) ? (line.Number, line)
                        : throw new LineException(
                            $"number {line.Number} is also used on line {places[line.Number]}; remove or renumber one"));
                }
            }
            catch (LineException fault)
            {
                throw new ListingException(place, fault.Message);
            }
        }

        ILookup<int, Line> before = (Split(original) ?? []).ToLookup(line => line.Number);
        return Join([.. lines.OrderBy(line => line.Key).Select(line => Repack(line.Line, before[line.Line.Number]))]);
    }

    /// <summary>The most that all lines together may take.</summary>
    protected virtual int RoomForLines => LongestProgram - sizeof(ushort);

    /// <summary>Whether no more than zero padding and one spare byte follow a program's end.</summary>
    protected static bool IsPadding(ReadOnlySpan<byte> rest) => rest.IsEmpty || !rest[1..].ContainsAnyExcept((byte)0);

    /// <summary>Null unless the program is a clean run of lines with nothing attached.</summary>
    protected abstract List<Line>? Split(ReadOnlySpan<byte> program);

    protected abstract byte[] Join(List<Line> lines);

    /// <summary>A line's items in order, or null if it is malformed.</summary>
    protected abstract List<Piece>? Spell(ReadOnlySpan<byte> body);

    /// <param name="text">What follows the number and one space, as <see cref="Spelling.Read"/> gives it.</param>
    /// <exception cref="LineException">It cannot be tokenised.</exception>
    protected abstract List<byte> TokeniseBody(string text);

    /// <summary>Null where <see cref="TokeniseBody"/> would throw.</summary>
    protected List<byte>? TryTokenise(string text)
    {
        try
        {
            return TokeniseBody(Spelling.Read(text));
        }
        catch (LineException)
        {
            return null;
        }
    }

    /// <summary>A packed program may fill the memory, so a line that was not edited gains no spaces.</summary>
    private Line Repack(Line line, IEnumerable<Line> originals) => originals.Select(original => Spell(original.Body))
        .FirstOrDefault(pieces => pieces?.SelectMany(piece => piece.Bytes).SequenceEqual(line.Body) == true) is { } same
        ? line with { Body = [.. same.Where(piece => !piece.IsAdded).SelectMany(piece => piece.Bytes)] }
        : line;

    private Line ReadLine(ReadOnlySpan<char> text, out bool isPinned)
    {
        isPinned = text[0] == '{';
        ReadOnlySpan<char> rest = text[(isPinned ? 1 : 0)..];
        ReadOnlySpan<char> digits = rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? rest[..end] : rest;
        rest = rest[digits.Length..];
        if (digits.IsEmpty || (isPinned && !rest.StartsWith('}')))
        {
            throw new LineException("it does not start with a line number");
        }

        if (!ushort.TryParse(digits, CultureInfo.InvariantCulture, out ushort number)
            || (!isPinned && (number < LowestNumber || number > HighestNumber)))
        {
            throw new LineException(
                $"its line number is too {(digits.ContainsAnyExcept('0') ? "large" : "small")}; "
                + $"use {LowestNumber} to {HighestNumber}");
        }

        rest = rest[(isPinned ? 1 : 0)..];
        List<byte>? body = rest.Length <= LongestLine
            ? TokeniseBody(Spelling.Read(rest is [' ' or '\t', ..] ? rest[1..] : rest))
            : null;
        return body?.Count <= LongestBody
            ? new Line(number, [.. body])
            : throw new LineException("it is too long for the machine; split it");
    }

    /// <summary>
    /// The line's text, with raw bytes for the items that would otherwise tokenise differently. Null if that takes too many.
    /// </summary>
    private string? Prove(List<Piece> pieces)
    {
        byte[] wanted = [.. pieces.SelectMany(piece => piece.Bytes)];
        while (pieces.Sum(piece => piece.IsRaw ? piece.Bytes.Length : 0) <= MostRawBytes)
        {
            string text = string.Concat(pieces.Select(piece => piece.Text));
            if (text.Length >= LongestLine || TryTokenise(text) is not { } got)
            {
                return null;
            }

            if (got.SequenceEqual(wanted))
            {
                return text;
            }

            // The first item that differs, or the nearest before it that is still plain.
            int same = wanted.AsSpan().CommonPrefixLength([.. got]), start = 0, culprit = -1;
            for (int index = 0; index < pieces.Count && start <= same; start += pieces[index++].Bytes.Length)
            {
                culprit = pieces[index] is { IsRaw: false, Bytes.Length: > 0 } ? index : culprit;
            }

            if (culprit < 0)
            {
                return null;
            }

            pieces[culprit] = Piece.Raw(pieces[culprit].Bytes);
        }

        return null;
    }
}

internal readonly record struct Line(int Number, byte[] Body);

/// <summary>An item of a line: its text, and the bytes that it must tokenise to, with any run-time cache cleared.</summary>
internal readonly record struct Piece(string Text, byte[] Bytes, bool IsRaw = false, bool IsAdded = false)
{
    /// <summary>A space that the program lacks, but without which two words would read as one.</summary>
    public static Piece AddedSpace => new(" ", [(byte)' '], IsAdded: true);

    /// <summary>Spacing that is there only for the reader.</summary>
    public static Piece Space => new(" ", []);

    public static Piece Raw(ReadOnlySpan<byte> bytes) => new(Spelling.Escape(bytes), [.. bytes], IsRaw: true);
}
