using System.Buffers.Binary;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>A view over the 32 bytes of a directory entry.</summary>
internal readonly struct DirectoryEntry(byte[] directory, int slot, DiscFormat format)
{
    public const int Size = 32, NameLength = 11, StemLength = 8;
    public const byte Unused = 0xE5;

    private const int NameOffset = 1, ReadOnlyOffset = 9, SystemOffset = 10, ExtentOffset = 12, LastBytesOffset = 13;
    private const int ModuleOffset = 14;
    private const int RecordsOffset = 15, BlocksOffset = 16, ExtentsPerModule = 32;
    private const byte Flag = 0x80;

    public int Slot => slot;

    public Span<byte> Bytes => directory.AsSpan(slot * Size, Size);

    public byte User => Bytes[0];

    /// <summary>Never used since the disc was formatted.</summary>
    public bool IsBlank => !Bytes[..BlocksOffset].ContainsAnyExcept(Unused);

    /// <summary>Name and extension with their flag bits.</summary>
    public Span<byte> RawName => Bytes.Slice(NameOffset, NameLength);

    /// <summary>A deleted entry has lost its user, and is given user 0.</summary>
    public FileLabel Label => new(
        string.Create(NameLength, (ReadOnlySpan<byte>)RawName, static (name, raw) =>
        {
            for (int place = 0; place < NameLength; place++)
            {
                name[place] = (char)(raw[place] & ~Flag);
            }
        }),
        Folder: User == Unused ? 0 : User,
        IsLocked: Bytes[ReadOnlyOffset] >= Flag,
        IsHidden: Bytes[SystemOffset] >= Flag);

    // AMSDOS ignores byte 14, and ROMDOS counts on past 31 in byte 12. Only a disc over 512K can need either.
    public int Extent => Bytes[ExtentOffset] + (format.HasWideNumbers && Bytes[ModuleOffset] == 1 ? ExtentsPerModule : 0);

    /// <summary>Its place among the file's entries.</summary>
    public int Position => Extent / format.EntrySpan;

    public int RecordCount => Bytes[RecordsOffset];

    public int Records => Extent % format.EntrySpan * DiscFormat.ExtentRecords + RecordCount;

    public int LastRecordBytes => Bytes[LastBytesOffset];

    public int Pointers => (Size - BlocksOffset) / (format.HasWideNumbers ? 2 : 1);

    /// <summary>A block number as it stands in the entry; 0 is none.</summary>
    public int Pointer(int index) =>
        format.HasWideNumbers
            ? BinaryPrimitives.ReadUInt16LittleEndian(Bytes[(BlocksOffset + 2 * index)..])
            : Bytes[BlocksOffset + index];

    /// <summary>
    /// The entry's nth block. Where it has room for twice what it may hold, ParaDOS uses the second half for odd extents.
    /// </summary>
    public int Block(int index) =>
        Pointer(index + (UsesSecondHalf(Position) && Pointer(format.BlocksPerEntry) != 0 ? format.BlocksPerEntry : 0));

    /// <summary>Changes what differs between the two labels, and no other bit.</summary>
    public void Relabel(FileLabel before, FileLabel after)
    {
        Bytes[0] = (byte)after.Folder;
        for (int place = 0; place < NameLength; place++)
        {
            RawName[place] = (byte)(RawName[place] & Flag | after.Name[place]);
        }

        SetFlag(ReadOnlyOffset, before.IsLocked, after.IsLocked);
        SetFlag(SystemOffset, before.IsHidden, after.IsHidden);
    }

    public void SetContent(int position, int records, int lastRecordBytes, ReadOnlySpan<int> blocks)
    {
        int fullExtents = Math.Max(records - 1, 0) / DiscFormat.ExtentRecords, extent = position * format.EntrySpan + fullExtents;
        (int module, int low) = format.IsCpmPlus ? Math.DivRem(extent, ExtentsPerModule) : (0, extent);
        Bytes[ExtentOffset..].Clear();
        (Bytes[ExtentOffset], Bytes[ModuleOffset], Bytes[LastBytesOffset]) = ((byte)low, (byte)module, (byte)lastRecordBytes);
        Bytes[RecordsOffset] = (byte)(records - fullExtents * DiscFormat.ExtentRecords);
        for (int index = 0; index < blocks.Length; index++)
        {
            if (format.HasWideNumbers)
            {
                BinaryPrimitives.WriteUInt16LittleEndian(Bytes[(BlocksOffset + 2 * index)..], (ushort)blocks[index]);
            }
            else
            {
                Bytes[BlocksOffset + index + (UsesSecondHalf(position) ? format.BlocksPerEntry : 0)] = (byte)blocks[index];
            }
        }
    }

    private bool UsesSecondHalf(int position) => position % 2 == 1 && Pointers == 2 * format.BlocksPerEntry;

    private void SetFlag(int offset, bool before, bool after)
    {
        if (before != after)
        {
            Bytes[offset] = (byte)(Bytes[offset] & ~Flag | (after ? Flag : 0));
        }
    }
}
