using System.Buffers.Binary;
using System.Text;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>What the first record of a BASIC or binary file says.</summary>
/// <param name="Length">Of the data after the header.</param>
public readonly record struct AmsdosHeader(byte Type, ushort Load, ushort Entry, int Length)
{
    public const int Size = 128;

    private const int NameOffset = 1, TypeOffset = 18, LoadOffset = 21, ShortLengthOffset = 24, EntryOffset = 26;
    private const int LengthOffset = 64, SumOffset = 67;
    private const int KindMask = 0b1110;

    public bool IsProtected => (Type & 1) != 0;

    public bool IsBasic => (Type & KindMask) == 0;

    public bool IsBinary => (Type & KindMask) == 2;

    private static ReadOnlySpan<byte> LongKey => [0xE2, 0x9D, 0xDB, 0x1A, 0x42, 0x29, 0x39, 0xC6, 0xB3, 0xC6, 0x90, 0x45, 0x8A];

    private static ReadOnlySpan<byte> ShortKey => [0x49, 0xB1, 0x36, 0xF0, 0x2E, 0x1E, 0x06, 0x2A, 0x28, 0x19, 0xEA];

    /// <summary>Null unless the file starts with a header. Zeros match their own checksum, and are data all the same.</summary>
    public static AmsdosHeader? Parse(ReadOnlySpan<byte> file) =>
        file.Length >= Size && Sum(file) is not 0 and int sum && sum == Word(file, SumOffset)
            ? new AmsdosHeader(
                file[TypeOffset], Word(file, LoadOffset), Word(file, EntryOffset),
                Word(file, LengthOffset) | file[LengthOffset + 2] << 16)
            : null;

    /// <summary>Enciphers or deciphers the data of a protected file.</summary>
    public static void Cipher(Span<byte> afterHeader)
    {
        for (int place = 0; place < afterHeader.Length; place++)
        {
            afterHeader[place] ^= (byte)(LongKey[place % Size % LongKey.Length] ^ ShortKey[place % Size % ShortKey.Length]);
        }
    }

    /// <summary>Sets these fields and the checksum in a record, and leaves its other bytes.</summary>
    public void WriteTo(Span<byte> record)
    {
        // Real headers have two lengths that disagree, which a change of address must not mend.
        if (Parse(record)?.Length != Length)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(record[ShortLengthOffset..], (ushort)Length);
        }

        record[TypeOffset] = Type;
        BinaryPrimitives.WriteUInt16LittleEndian(record[LoadOffset..], Load);
        BinaryPrimitives.WriteUInt16LittleEndian(record[EntryOffset..], Entry);
        BinaryPrimitives.WriteInt32LittleEndian(record[LengthOffset..], Length);
        BinaryPrimitives.WriteUInt16LittleEndian(record[SumOffset..], (ushort)Sum(record));
    }

    public byte[] ToRecord(FileLabel label)
    {
        byte[] record = new byte[Size];
        record[0] = (byte)label.Folder;
        Encoding.Latin1.GetBytes(label.Name, record.AsSpan(NameOffset));
        WriteTo(record);
        return record;
    }

    private static ushort Word(ReadOnlySpan<byte> record, int offset) =>
        BinaryPrimitives.ReadUInt16LittleEndian(record[offset..]);

    private static int Sum(ReadOnlySpan<byte> record)
    {
        int sum = 0;
        foreach (byte value in record[..SumOffset])
        {
            sum += value;
        }

        return sum;
    }
}
