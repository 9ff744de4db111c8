using System.Buffers.Binary;
using System.IO.Hashing;

namespace RetroFs.Pictures.Files;

/// <summary>Walks the chunks of a PNG file, as far as they are whole.</summary>
internal ref struct PngChunks(ReadOnlySpan<byte> file)
{
    /// <summary>The length, type and checksum around a chunk's data.</summary>
    public const int Overhead = 12;

    private const int TypeOffset = 4, DataOffset = 8;

    private ReadOnlySpan<byte> _rest = file[Math.Min(Signature.Length, file.Length)..];

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 0x0D, 0x0A, 0x1A, 0x0A];

    /// <summary>By the case of its letters it is optional and private, and an editor must drop it if the pixels change.</summary>
    public static ReadOnlySpan<byte> AttachmentType => "rfSC"u8;

    /// <summary>All the bytes of the present chunk.</summary>
    public ReadOnlySpan<byte> Whole { get; private set; }

    public readonly ReadOnlySpan<byte> Data => Whole[DataOffset..^sizeof(uint)];

    public readonly bool IsSound =>
        Crc32.HashToUInt32(Whole[TypeOffset..^sizeof(uint)]) == BinaryPrimitives.ReadUInt32BigEndian(Whole[^sizeof(uint)..]);

    /// <summary>Whether the pixels start after the present chunk. They need not be whole.</summary>
    public readonly bool IsBeforePixels => _rest.Length >= DataOffset && _rest[TypeOffset..].StartsWith("IDAT"u8);

    public static void Write(Stream file, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        byte[] chunk = new byte[Overhead + data.Length];
        BinaryPrimitives.WriteInt32BigEndian(chunk, data.Length);
        type.CopyTo(chunk.AsSpan(TypeOffset));
        data.CopyTo(chunk.AsSpan(DataOffset));
        uint checksum = Crc32.HashToUInt32(chunk.AsSpan(TypeOffset..^sizeof(uint)));
        BinaryPrimitives.WriteUInt32BigEndian(chunk.AsSpan(^sizeof(uint)), checksum);
        file.Write(chunk);
    }

    public readonly bool Is(ReadOnlySpan<byte> type) => Whole[TypeOffset..].StartsWith(type);

    public bool MoveNext()
    {
        if (_rest.Length < Overhead || BinaryPrimitives.ReadUInt32BigEndian(_rest) > _rest.Length - Overhead)
        {
            return false;
        }

        Whole = _rest[..(Overhead + BinaryPrimitives.ReadInt32BigEndian(_rest))];
        _rest = _rest[Whole.Length..];
        return true;
    }
}
