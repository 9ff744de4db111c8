using System.Buffers.Binary;

namespace RetroFs.Pictures.Files;

/// <summary>Walks the segments of a JPEG file, as far as they are whole, passing over the coded data between them.</summary>
internal ref struct JpegSegments(ReadOnlySpan<byte> file)
{
    private const byte Prefix = 0xFF, StartOfImage = 0xD8, EndOfImage = 0xD9, StartOfScan = 0xDA;
    private const int HeightOffset = 1, WidthOffset = 3;

    private ReadOnlySpan<byte> _rest = file;
    private ReadOnlySpan<byte> _data;
    private byte _marker;

    public static ReadOnlySpan<byte> Signature => [Prefix, StartOfImage, Prefix];

    public readonly bool IsScan => _marker == StartOfScan;

    /// <summary>Whether the walk has stopped at the picture's end, and not because the file is cut short.</summary>
    public readonly bool IsAtEnd => _marker == EndOfImage;

    /// <summary>The size, if this is a frame header. Three markers in their range are tables.</summary>
    public readonly (int Width, int Height)? Size =>
        _marker is >= 0xC0 and <= 0xCF and not (0xC4 or 0xC8 or 0xCC) && _data.Length >= WidthOffset + sizeof(ushort)
            ? (Word(_data[WidthOffset..]), Word(_data[HeightOffset..]))
            : null;

    public bool MoveNext()
    {
        do
        {
            int prefix = _rest.IndexOf(Prefix);
            if (prefix < 0 || prefix + 1 == _rest.Length)
            {
                return false;
            }

            _rest = _rest[(prefix + 1)..];
            _marker = _rest[0];
        }
        // An escaped $FF, padding, and the markers that have no length.
        while (_marker is 0 or 1 or Prefix or (>= 0xD0 and <= StartOfImage));

        _rest = _rest[1..];
        if (IsAtEnd || _rest.Length < sizeof(ushort) || Word(_rest) > _rest.Length)
        {
            return false;
        }

        int length = Math.Max(Word(_rest), sizeof(ushort));
        _data = _rest[sizeof(ushort)..length];
        _rest = _rest[length..];
        return true;
    }

    private static int Word(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt16BigEndian(bytes);
}
