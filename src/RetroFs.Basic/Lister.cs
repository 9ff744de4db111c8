using System.Buffers.Binary;
using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;

namespace RetroFs.Basic;

/// <summary>Lists one program, and proves of each line that it tokenises back.</summary>
/// <param name="isExact">For a program that is more than lines: every byte is spelled, and keeps its offset.</param>
internal sealed class Lister(Dialect dialect, bool isExact, int size)
{
    // A line that needs more raw bytes than this, outside its strings and remarks, is machine code.
    private const int MostRawBytes = 16;
    private const int RowSize = 16;

    private readonly Pieces _pieces = new() { IsExact = isExact };
    private readonly List<byte> _tokens = new(byte.MaxValue);
    private readonly StringBuilder _listing = new(Math.Min(size * 2, 16_000));
    private int _highest = -1, _size, _plainLines, _oddLines;
    private int? _origin = dialect.Load;
    private bool _isEarlier;

    public static string? List(Dialect dialect, ReadOnlySpan<byte> program, int unloaded)
    {
        string? listing = List(dialect, program, unloaded, out bool isEarlier);
        return isEarlier && List(dialect.Earlier!, program, unloaded, out _) is { } earlier
            ? $"{earlier}{Directive.EarlierVersion}\n"
            : listing;
    }

    private static string? List(Dialect dialect, ReadOnlySpan<byte> program, int unloaded, out bool isEarlier)
    {
        if (unloaded == 0 && IsOnlyLines(dialect, program))
        {
            var plain = new Lister(dialect, isExact: false, program.Length);
            if (plain.ListLines(program) is { } lines)
            {
                isEarlier = plain._isEarlier;
                return lines;
            }
        }

        var exact = new Lister(dialect, isExact: true, program.Length);
        string? listing = exact.ListAll(program[..^unloaded], program[^unloaded..]);
        isEarlier = exact._isEarlier;
        return listing;
    }

    /// <summary>Whether no more than zero padding and one spare byte follow a clean run of lines.</summary>
    private static bool IsOnlyLines(Dialect dialect, ReadOnlySpan<byte> rest)
    {
        while (!dialect.IsEnd(rest))
        {
            int length = dialect.MeasureLine(rest);
            if (length == 0)
            {
                return false;
            }

            rest = rest[length..];
        }

        return !rest[Math.Min(rest.Length, dialect.EndMarkSize + 1)..].ContainsAnyExcept((byte)0);
    }

    private string? ListLines(ReadOnlySpan<byte> rest)
    {
        while (!dialect.IsEnd(rest))
        {
            ReadOnlySpan<byte> line = rest[..dialect.MeasureLine(rest)];
            if (!Prove(line))
            {
                return null;
            }

            AppendLine(line);
            rest = rest[line.Length..];
        }

        return _size <= dialect.RoomForLines ? _listing.ToString() : null;
    }

    private string? ListAll(ReadOnlySpan<byte> program, ReadOnlySpan<byte> unloaded)
    {
        // The bytes from the end of the last line up to the place are no line.
        int listed = 0, place = 0;
        while (!dialect.IsEnd(program[place..]))
        {
            ReadOnlySpan<byte> rest = program[place..];
            int stated = dialect.MeasureLine(rest), length = ProveLineAt(rest, stated);
            if (length > 0)
            {
                AppendBytes(Directive.Bytes, listed, program[listed..place]);
                AppendHead(rest[..length], place);
                AppendLine(rest[..length]);
                place += length;
                listed = place;
                continue;
            }

            if (stated > 0 && dialect.HasAddress(dialect.BodyOf(rest[..stated])))
            {
                return null;
            }

            int skipped = stated > 0 ? stated : dialect.MeasureGap(rest);
            if (skipped == 0)
            {
                break;
            }

            _oddLines += place == listed ? 1 : 0;
            place += skipped;
        }

        // Any data has a few stretches that pass for lines.
        bool isProgram = _plainLines > 0 && _plainLines >= _oddLines;
        // An empty tail would be given an end mark.
        bool lacksEnd = listed == program.Length && dialect.EndMarkSize > 0;
        if (!isProgram || lacksEnd || _size > dialect.RoomForLines || program.Length + unloaded.Length > Dialect.LongestProgram)
        {
            return null;
        }

        AppendBytes(Directive.Tail, listed, program[listed..]);
        AppendBytes(Directive.Unloaded, program.Length, unloaded);
        return _listing.ToString();
    }

    /// <summary>The length of the line that starts here and can be listed, or 0.</summary>
    private int ProveLineAt(ReadOnlySpan<byte> rest, int stated)
    {
        if (stated > 0 && Prove(rest[..stated]))
        {
            return stated;
        }

        int found = dialect.MeasureItems(rest);
        return found > 0 && Prove(rest[..found]) ? found : 0;
    }

    /// <summary>Spells a line, with raw bytes for the items that would otherwise tokenise differently.</summary>
    /// <returns>False if that takes too many.</returns>
    private bool Prove(ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> body = dialect.BodyOf(line);
        if (body.Length > dialect.LongestBody || !Spell(body, isSuspect: false))
        {
            return false;
        }

        if (Tokenises(dialect) && IsSame())
        {
            return true;
        }

        _isEarlier |= dialect.Earlier is { } earlier && Tokenises(earlier) && IsSame();
        Spell(body, isSuspect: true);
        while (Tokenises(dialect))
        {
            if (IsSame())
            {
                return true;
            }

            if (!_pieces.MakeRawAt(_pieces.Bytes.CommonPrefixLength(CollectionsMarshal.AsSpan(_tokens))))
            {
                return false;
            }
        }

        return false;
    }

    private bool Spell(ReadOnlySpan<byte> body, bool isSuspect)
    {
        _pieces.Clear();
        return dialect.Spell(body, _pieces, isSuspect) && _pieces.Bytes.Length <= dialect.LongestBody;
    }

    private bool Tokenises(Dialect reader) =>
        _pieces.RawBytes <= MostRawBytes && _pieces.Text.Length < Dialect.LongestLine
        && reader.TryTokenise(_pieces.Text, _tokens);

    private bool IsSame() => _pieces.Bytes.SequenceEqual(CollectionsMarshal.AsSpan(_tokens));

    private void AppendLine(ReadOnlySpan<byte> line)
    {
        int number = dialect.NumberOf(line);
        // A number that could not have been typed there is put in braces, which hold the line in its place.
        if (number <= _highest || number < dialect.LowestNumber || number > dialect.HighestNumber)
        {
            _listing.Append('{').Append(number).Append('}');
        }
        else
        {
            _listing.Append(number);
            _highest = number;
        }

        _listing.Append(' ').Append(_pieces.Text).Append('\n');
        _size += dialect.LineOverhead + _pieces.Bytes.Length;
        _oddLines += _pieces.RawBytes > 0 ? 1 : 0;
        _plainLines += _pieces is { RawBytes: 0, Count: > 0 } ? 1 : 0;
    }

    /// <summary>Says what the line's head holds, if it is not what tokenising would put there.</summary>
    private void AppendHead(ReadOnlySpan<byte> line, int offset)
    {
        int head = dialect.HeaderSize > 1 + sizeof(ushort) ? BinaryPrimitives.ReadUInt16LittleEndian(line) : line[0];
        int origin = (ushort)(head - offset - line.Length);
        if (_origin is null && head != line.Length)
        {
            _listing.Append(CultureInfo.InvariantCulture, $"{{{Directive.Length}{head}}}\n");
        }
        else if (_origin is not null && origin != _origin)
        {
            _listing.Append(CultureInfo.InvariantCulture, $"{{{Directive.Links}{origin}}}\n");
            _origin = origin;
        }
    }

    private void AppendBytes(string kind, int offset, ReadOnlySpan<byte> bytes)
    {
        // Even an empty tail holds the program to its length.
        if (bytes.IsEmpty && kind != Directive.Tail)
        {
            return;
        }

        _listing.Append(CultureInfo.InvariantCulture, $"{{{kind}{Directive.At}{offset}}}\n");
        Span<char> row = stackalloc char[RowSize * 3];
        while (!bytes.IsEmpty)
        {
            int count = Math.Min(RowSize, bytes.Length);
            row.Fill(' ');
            for (int place = 0; place < count; place++)
            {
                Spelling.WriteHex(bytes[place], row[(place * 3)..]);
            }

            _listing.Append(Directive.Row).Append(row[..(count * 3 - 1)]).Append("}\n");
            bytes = bytes[count..];
        }
    }
}
