namespace RetroFs.Basic;

/// <summary>The lines of the program that a listing replaces.</summary>
internal readonly ref struct OriginalLines
{
    private readonly Dialect _dialect;
    private readonly ReadOnlySpan<byte> _program;
    private readonly List<(int Number, int Start, int Length)> _lines = [];
    private readonly Pieces _pieces = new();

    public OriginalLines(Dialect dialect, ReadOnlySpan<byte> program)
    {
        _dialect = dialect;
        _program = program;
        int start = 0;
        while (!dialect.IsEnd(program[start..]) && dialect.MeasureLine(program[start..]) is > 0 and int length)
        {
            _lines.Add((dialect.NumberOf(program[start..]), start, length));
            start += length;
        }

        _lines.Sort();
    }

    /// <summary>The body that a line of this number had, if it lists as this one does. Caches are cleared.</summary>
    public byte[]? Find(Line line)
    {
        for (int index = ~_lines.BinarySearch((line.Number, -1, 0)); index < _lines.Count; index++)
        {
            (int number, int start, int length) = _lines[index];
            if (number != line.Number)
            {
                break;
            }

            ReadOnlySpan<byte> body = _dialect.BodyOf(_program.Slice(start, length));
            if (body.SequenceEqual(line.Body))
            {
                return line.Body;
            }

            _pieces.Clear();
            if (_dialect.Spell(body, _pieces) && _pieces.Bytes.SequenceEqual(line.Body))
            {
                return _pieces.Packed();
            }
        }

        return null;
    }
}
