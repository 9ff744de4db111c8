using System.Globalization;
using System.Runtime.CompilerServices;

namespace RetroFs.Basic;

/// <summary>The items of one line: the text of each, and the bytes that it must tokenise to.</summary>
/// <remarks>One instance serves every line of a program, so that listing allocates next to nothing.</remarks>
internal sealed class Pieces
{
    private const int LongestNumber = 16;

    private char[] _text = new char[512];
    private byte[] _bytes = new byte[256];
    private Piece[] _items = new Piece[256];
    private int _textLength, _byteLength;

    private enum Kind
    {
        Plain,
        Raw,
        AddedSpace,
    }

    /// <summary>Whether the line must come back byte for byte, so that it gains no space and keeps its caches.</summary>
    public bool IsExact { get; init; }

    public int Count { get; private set; }

    /// <summary>How many bytes are spelled as themselves, outside strings and remarks.</summary>
    public int RawBytes { get; private set; }

    public ReadOnlySpan<char> Text => _text.AsSpan(0, _textLength);

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, _byteLength);

    public char LastCharacter => _textLength == 0 ? '\0' : _text[_textLength - 1];

    public ReadOnlySpan<char> TextFrom(int index) => Text[TextStart(index)..];

    public ReadOnlySpan<byte> BytesOf(int index) => _bytes.AsSpan(ByteStart(index).._items[index].ByteEnd);

    public void Clear()
    {
        Truncate(0);
        RawBytes = 0;
    }

    public void Truncate(int count)
    {
        _textLength = TextStart(count);
        _byteLength = ByteStart(count);
        Count = count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(char text, byte code)
    {
        Reserve(1, 1);
        _text[_textLength++] = text;
        _bytes[_byteLength++] = code;
        Close(Kind.Plain);
    }

    public void Add(ReadOnlySpan<char> text, ReadOnlySpan<byte> bytes)
    {
        Write(text);
        End(bytes);
    }

    /// <summary>Text of a program, as <see cref="Spelling.Write"/> gives it.</summary>
    public void AddText(ReadOnlySpan<byte> text, CharacterSet set)
    {
        Write(text, set);
        End(text);
    }

    public void AddRaw(ReadOnlySpan<byte> bytes)
    {
        Write(Spelling.Escape(bytes));
        End(bytes, Kind.Raw);
        RawBytes += bytes.Length;
    }

    /// <summary>Spacing that is there only for the reader.</summary>
    public void AddSpacing()
    {
        Reserve(1, 0);
        _text[_textLength++] = ' ';
        Close(Kind.Plain);
    }

    /// <summary>Keeps apart two words that a packer has run together.</summary>
    public void AddSeparator()
    {
        Write([IsExact ? Spelling.UnstoredSpace : ' ']);
        End(IsExact ? [] : " "u8, Kind.AddedSpace);
    }

    /// <summary>Adds to the text of the item that <see cref="End(ReadOnlySpan{byte})"/> will complete.</summary>
    public void Write(ReadOnlySpan<char> text)
    {
        Reserve(text.Length, 0);
        text.CopyTo(_text.AsSpan(_textLength));
        _textLength += text.Length;
    }

    public void Write(ReadOnlySpan<byte> text, CharacterSet set)
    {
        Reserve(text.Length * Spelling.EscapeLength, 0);
        _textLength += Spelling.Write(text, set, _text.AsSpan(_textLength));
    }

    public void Write(ushort number, ReadOnlySpan<char> format = default)
    {
        Reserve(LongestNumber, 0);
        number.TryFormat(_text.AsSpan(_textLength), out int length, format, CultureInfo.InvariantCulture);
        _textLength += length;
    }

    public void End(ReadOnlySpan<byte> bytes) => End(bytes, Kind.Plain);

    /// <summary>Changes the first bytes of the last item to what typing it gives.</summary>
    public void Restate(ReadOnlySpan<byte> head) => head.CopyTo(_bytes.AsSpan(ByteStart(Count - 1)));

    /// <summary>Spells as raw bytes the item at this offset, or the nearest before it that is still plain.</summary>
    /// <returns>False if there is none.</returns>
    public bool MakeRawAt(int offset)
    {
        int culprit = -1;
        for (int index = 0; index < Count && ByteStart(index) <= offset; index++)
        {
            if (_items[index].Kind != Kind.Raw && !BytesOf(index).IsEmpty)
            {
                culprit = index;
            }
        }

        if (culprit < 0)
        {
            return false;
        }

        string text = string.Concat(Spelling.Escape(BytesOf(culprit)), Text[_items[culprit].TextEnd..]);
        int growth = TextStart(culprit) + text.Length - _textLength;
        _textLength = TextStart(culprit);
        Write(text);
        foreach (ref Piece piece in _items.AsSpan(culprit..Count))
        {
            piece.TextEnd += growth;
        }

        _items[culprit].Kind = Kind.Raw;
        RawBytes += BytesOf(culprit).Length;
        return true;
    }

    /// <summary>The bytes without the spaces that the program lacks.</summary>
    public byte[] Packed()
    {
        List<byte> packed = [];
        for (int index = 0; index < Count; index++)
        {
            packed.AddRange(_items[index].Kind == Kind.AddedSpace ? [] : BytesOf(index));
        }

        return [.. packed];
    }

    private int TextStart(int index) => index == 0 ? 0 : _items[index - 1].TextEnd;

    private int ByteStart(int index) => index == 0 ? 0 : _items[index - 1].ByteEnd;

    private void End(ReadOnlySpan<byte> bytes, Kind kind)
    {
        Reserve(0, bytes.Length);
        bytes.CopyTo(_bytes.AsSpan(_byteLength));
        _byteLength += bytes.Length;
        Close(kind);
    }

    private void Close(Kind kind) => _items[Count++] = new Piece(_textLength, _byteLength, kind);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int characters, int bytes)
    {
        if (_textLength + characters > _text.Length || _byteLength + bytes > _bytes.Length || Count == _items.Length)
        {
            Grow(characters, bytes);
        }
    }

    private void Grow(int characters, int bytes)
    {
        Array.Resize(ref _text, Math.Max(_text.Length, 2 * (_textLength + characters)));
        Array.Resize(ref _bytes, Math.Max(_bytes.Length, 2 * (_byteLength + bytes)));
        Array.Resize(ref _items, Math.Max(_items.Length, 2 * Count));
    }

    private record struct Piece(int TextEnd, int ByteEnd, Kind Kind);
}
