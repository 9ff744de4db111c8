using System.Buffers;
using System.Buffers.Text;
using System.Text;
using RetroFs.FileSystems;

namespace RetroFs.Cli.Output;

/// <summary>Output in the making, as UTF-8 in a buffer that is used again. Text is made harmless on its way in.</summary>
/// <param name="send">Takes what the page holds so far, and empties it.</param>
internal sealed class Page(Layout layout, Action? send = null) : IBufferWriter<byte>
{
    private const int FirstSize = 4096, FullSize = 128 * 1024, MostRemarks = 256, LongestNumber = 11;

    private byte[] _bytes = new byte[FirstSize];

    /// <summary>Messages for standard error, in the order of their places.</summary>
    public List<Remark> Remarks { get; } = [];

    public Layout Layout => layout;

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Bytes => _bytes.AsSpan(0, Length);

    public static ReadOnlySpan<byte> NewLine => OperatingSystem.IsWindows() ? "\r\n"u8 : "\n"u8;

    public void Truncate(int length)
    {
        Length = length;
        for (int index = Remarks.Count - 1; index >= 0 && Remarks[index].Offset > length; index--)
        {
            Remarks[index] = Remarks[index] with { Offset = length };
        }
    }

    public void Clear()
    {
        Length = 0;
        Remarks.Clear();
    }

    /// <summary>Sends the page on if it is full. What was written before can then no longer be taken back.</summary>
    public void SendIfFull()
    {
        if (Length >= FullSize || Remarks.Count >= MostRemarks)
        {
            send?.Invoke();
        }
    }

    public void Remark(string message) => Remarks.Add(new Remark(Length, message));

    /// <summary>Adds our own words, which need no care.</summary>
    public Page Add(ReadOnlySpan<byte> utf8)
    {
        utf8.CopyTo(GetSpan(utf8.Length));
        Length += utf8.Length;
        return this;
    }

    public Page Add(string text)
    {
        Length += Encoding.UTF8.GetBytes(ControlPictures.Show(text), GetSpan(Encoding.UTF8.GetMaxByteCount(text.Length)));
        return this;
    }

    /// <summary>Adds a number, to the right of a column.</summary>
    public Page Add(int number, int width = 0)
    {
        Span<byte> digits = stackalloc byte[LongestNumber];
        Utf8Formatter.TryFormat(number, digits, out int count);
        return Spaces(width - count).Add(digits[..count]);
    }

    public Page AddHex(int word)
    {
        Utf8Formatter.TryFormat(word, GetSpan(LongestNumber), out int count, new StandardFormat('X', 4));
        Length += count;
        return this;
    }

    /// <summary>Adds "1 file" or "2 files".</summary>
    public Page AddCount(int count, ReadOnlySpan<byte> one, ReadOnlySpan<byte> many) =>
        Add(count).Add(" "u8).Add(count == 1 ? one : many);

    public Page Spaces(int count)
    {
        if (count > 0)
        {
            GetSpan(count)[..count].Fill((byte)' ');
            Length += count;
        }

        return this;
    }

    /// <summary>Sets the colour of what follows, where there is colour.</summary>
    public Page Ink(Ink ink) => layout.HasColour ? Add("\e["u8).Add((int)ink).Add("m"u8) : this;

    public Page EndLine() => Add(NewLine);

    /// <summary>Adds an indented line. On a terminal it is broken between words, and the rest is indented further.</summary>
    public Page AddParagraph(int indent, string text)
    {
        for (int margin = indent; ; margin = indent + 2)
        {
            int room = layout.Width - margin;
            int cut = text.Length > room && room > 0 ? text.LastIndexOf(' ', room) : -1;
            Spaces(margin).Add(cut > 0 ? text[..cut] : text).EndLine();
            if (cut <= 0)
            {
                return this;
            }

            text = text[(cut + 1)..];
        }
    }

    public void Advance(int count) => Length += count;

    public Span<byte> GetSpan(int sizeHint = 0) => Reserve(sizeHint).AsSpan(Length);

    public Memory<byte> GetMemory(int sizeHint = 0) => Reserve(sizeHint).AsMemory(Length);

    private byte[] Reserve(int count)
    {
        if (_bytes.Length - Length <= count)
        {
            Array.Resize(ref _bytes, 2 * (Length + count));
        }

        return _bytes;
    }
}

/// <summary>A message for standard error, which comes after the first <paramref name="Offset"/> bytes of a page.</summary>
internal readonly record struct Remark(int Offset, string Message);

/// <param name="Width">The terminal's columns. Lines for a pipe or a file are never broken.</param>
internal readonly record struct Layout(int Width, bool HasColour)
{
    public static Layout Piped => new(int.MaxValue, HasColour: false);
}

/// <summary>The values are those of the terminal's "select graphic rendition".</summary>
internal enum Ink
{
    Plain = 0,
    Bold = 1,
    Faint = 2,
    Red = 31,
    Green = 32,
    Yellow = 33,
    Magenta = 35,
    Cyan = 36,
}
