using System.Buffers.Binary;
using RetroFs.Disks;
using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.ProDos;

/// <summary>One run of bytes: a block, an index of blocks, or an index of indexes. Block 0 is a hole at every level.</summary>
internal readonly record struct Fork(Storage Storage, int Key, int BlocksUsed, int Length)
{
    public const int Longest = 0xFFFFFF, Fanout = 256, MostIndexes = 128;

    /// <summary>Where the key block of a forked file describes each fork.</summary>
    public const int DataOffset = 0x000, ResourceOffset = 0x100;

    private const int BlockSize = BlockDevice.BlockSize, KeyOffset = 1, UsedOffset = 3, LengthOffset = 5;

    /// <summary>The levels of indexes above the data.</summary>
    public int Depth => Storage - Storage.Seedling;

    /// <summary>The blocks that its length spans. An empty fork has one too.</summary>
    public int Span => SpanOf(Length);

    /// <summary>Why it cannot be followed at all, or null.</summary>
    public string? Fault => Storage switch
    {
        Storage.Seedling or Storage.Sapling or Storage.Tree => Key == 0 ? "its key block is 0" : null,
        Storage.PascalArea => "it is a Pascal area, which cannot be read as a file",
        _ => $"its storage type ${(int)Storage:X} is not that of a file",
    };

    public static int SpanOf(int length) => Math.Max(1, (length + BlockSize - 1) / BlockSize);

    /// <summary>The data blocks that one block of this depth stands for.</summary>
    public static int ReachOf(int depth) => 1 << 8 * depth;

    public static int ChildrenOf(int depth) => depth == 1 ? Fanout : MostIndexes;

    /// <summary>An index holds the low bytes of its numbers, then their high bytes.</summary>
    public static int ChildOf(ReadOnlySpan<byte> index, int place) => index[place] | index[place + Fanout] << 8;

    public static void SetChild(Span<byte> index, int place, int block)
    {
        index[place] = (byte)block;
        index[place + Fanout] = (byte)(block >> 8);
    }

    public static Fork Of(Entry entry) => new(entry.Storage, entry.Key, entry.BlocksUsed, entry.Length);

    public static Fork ReadFrom(ReadOnlySpan<byte> field) => new(
        (Storage)field[0],
        BinaryPrimitives.ReadUInt16LittleEndian(field[KeyOffset..]),
        BinaryPrimitives.ReadUInt16LittleEndian(field[UsedOffset..]),
        BinaryPrimitives.ReadUInt16LittleEndian(field[LengthOffset..]) | field[LengthOffset + 2] << 16);

    public void WriteTo(Span<byte> field)
    {
        field[0] = (byte)Storage;
        BinaryPrimitives.WriteUInt16LittleEndian(field[KeyOffset..], (ushort)Key);
        BinaryPrimitives.WriteUInt16LittleEndian(field[UsedOffset..], (ushort)BlocksUsed);
        BinaryPrimitives.WriteUInt16LittleEndian(field[LengthOffset..], (ushort)Length);
        field[LengthOffset + 2] = (byte)(Length >> 16);
    }

    public void WriteTo(Entry entry)
    {
        entry.Storage = Storage;
        entry.Key = Key;
        entry.BlocksUsed = BlocksUsed;
        entry.Length = Length;
    }

    /// <exception cref="DiskException">Damaged.</exception>
    public void Read(BlockDevice device, int offset, Span<byte> destination)
    {
        if (Fault is { } fault)
        {
            throw new DiskException(DiskError.Damaged, fault);
        }

        while (!destination.IsEmpty)
        {
            (int place, int start) = Math.DivRem(offset, BlockSize);
            Span<byte> piece = destination[..Math.Min(destination.Length, BlockSize - start)];
            int block = BlockAt(device, place);
            if (block == 0)
            {
                piece.Clear();
            }
            else
            {
                device.Read(block, start, piece);
            }

            offset += piece.Length;
            destination = destination[piece.Length..];
        }
    }

    /// <summary>The block at a place in the data. 0 for a hole, as is all that lies beyond the storage type's reach.</summary>
    public int BlockAt(BlockDevice device, int place)
    {
        Span<byte> number = stackalloc byte[sizeof(ushort)];
        int block = place < ReachOf(Depth) ? Key : 0;
        for (int depth = Depth; depth > 0 && block != 0; depth--)
        {
            int child = place / ReachOf(depth - 1) % Fanout;
            device.Read(block, child, number[..1]);
            device.Read(block, child + Fanout, number[1..]);
            block = BinaryPrimitives.ReadUInt16LittleEndian(number);
        }

        return block;
    }
}
