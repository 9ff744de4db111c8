using System.Buffers.Binary;
using RetroFs.Disks;

namespace RetroFs.Vfs.Rules.Dos33;

/// <summary>The wrapper in which cc65 and others give a file its ProDOS type and load address. Big-endian.</summary>
internal sealed record AppleSingle(ReadOnlyMemory<byte> Data, int? ProDosType, int? Auxiliary)
{
    private const int CountOffset = 0x18, TableOffset = 0x1A, EntrySize = 12;
    private const uint DataId = 1, ResourceId = 2, ProDosInfoId = 11;
    private const int InfoSize = 8, InfoTypeOffset = 2, InfoAuxiliaryOffset = 4;

    public static bool IsOne(ReadOnlySpan<byte> bytes) => bytes is [0x00, 0x05, 0x16, 0x00, 0x00, 0x02, 0x00, 0x00, ..];

    /// <summary>Null when the bytes are no AppleSingle file, or not yet a whole one.</summary>
    public static AppleSingle? Unpack(ReadOnlyMemory<byte> file, bool isWhole)
    {
        ReadOnlySpan<byte> bytes = file.Span;
        if (!IsOne(bytes))
        {
            return null;
        }

        int end = TableOffset + (bytes.Length < TableOffset
            ? 0 : BinaryPrimitives.ReadUInt16BigEndian(bytes[CountOffset..]) * EntrySize);
        if (end > bytes.Length)
        {
            return Reject("is cut short");
        }

        var single = new AppleSingle(default, null, null);
        bool hasData = false;
        for (ReadOnlySpan<byte> table = bytes[TableOffset..end]; !table.IsEmpty; table = table[EntrySize..])
        {
            uint id = BinaryPrimitives.ReadUInt32BigEndian(table);
            long offset = BinaryPrimitives.ReadUInt32BigEndian(table[4..]);
            long length = BinaryPrimitives.ReadUInt32BigEndian(table[8..]);
            if (offset + length > bytes.Length)
            {
                return Reject("is cut short");
            }

            ReadOnlyMemory<byte> part = file.Slice((int)offset, (int)length);
            if (id == ResourceId && length > 0)
            {
                return Reject("has a resource fork, which DOS 3.3 cannot hold");
            }

            hasData |= id == DataId;
            single = id switch
            {
                DataId => single with { Data = part },
                ProDosInfoId when length >= InfoSize => single with
                {
                    ProDosType = BinaryPrimitives.ReadUInt16BigEndian(part.Span[InfoTypeOffset..]),
                    Auxiliary = (ushort)BinaryPrimitives.ReadUInt32BigEndian(part.Span[InfoAuxiliaryOffset..]),
                },
                _ => single,
            };
        }

        return hasData ? single : Reject("has no data");

        AppleSingle? Reject(string fault) => isWhole
            ? throw new DiskException(
                DiskError.InvalidContent, $"the AppleSingle file {fault}; to store it as it is, put @2000 after its name")
            : null;
    }
}
