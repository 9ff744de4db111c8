using System.Buffers.Binary;

namespace RetroFs.Disks.Apple.Archives;

/// <summary>Takes the disk out of a ShrinkIt (NuFX) archive, which may lie in a Binary II wrapper.</summary>
public static class ShrinkIt
{
    /// <summary>How much of a file <see cref="HasSignature"/> needs.</summary>
    public const int SignatureLength = BinaryTwoHeaderSize + 6;

    private const int BinaryTwoHeaderSize = 128;
    private const int RecordCountOffset = 0x08, FirstRecordOffset = 0x30;
    private const int HeaderCrcOffset = 0x04, HeaderSizeOffset = 0x06, VersionOffset = 0x08, ThreadCountOffset = 0x0A;
    private const int BlocksOffset = 0x1A, BlockSizeOffset = 0x1E, ShortestHeader = 0x3A;
    private const int ThreadSize = 16, FormatOffset = 0x02, KindOffset = 0x04, CrcOffset = 0x06, StoredOffset = 0x0C;
    private const int DataClass = 2, DiskKind = 1, FirstVersionWithCrc = 3;
    private const int Stored = 0, LzwOne = 2, LzwTwo = 3;

    private static ReadOnlySpan<byte> ArchiveMark => [0x4E, 0xF5, 0x46, 0xE9, 0x6C, 0xE5];

    private static ReadOnlySpan<byte> RecordMark => [0x4E, 0xF5, 0x46, 0xD8];

    private static ReadOnlySpan<byte> BinaryTwoMark => [0x0A, 0x47, 0x4C];

    public static bool HasSignature(ReadOnlySpan<byte> start) => Unwrapped(start).StartsWith(ArchiveMark);

    /// <summary>The blocks of the archive's only disk.</summary>
    /// <param name="longest">The most bytes that the disk may have.</param>
    /// <exception cref="DiskException">NotAnImage, saying why.</exception>
    public static byte[] UnpackDisk(ReadOnlySpan<byte> file, int longest)
    {
        var archive = new ArchiveReader(Unwrapped(file));
        uint records = BinaryPrimitives.ReadUInt32LittleEndian(archive.Take(FirstRecordOffset)[RecordCountOffset..]);
        byte[]? disk = null;
        for (uint record = 0; record < records; record++)
        {
            ReadOnlySpan<byte> threads = TakeRecordHeader(ref archive, out ReadOnlySpan<byte> header);
            for (; !threads.IsEmpty; threads = threads[ThreadSize..])
            {
                ReadOnlySpan<byte> packed = archive.Take(BinaryPrimitives.ReadUInt32LittleEndian(threads[StoredOffset..]));
                if (Word(threads, 0) != DataClass || Word(threads, KindOffset) != DiskKind)
                {
                    continue;
                }

                if (disk is not null)
                {
                    throw new DiskException(DiskError.NotAnImage, "the ShrinkIt archive holds several disks; unpack it");
                }

                disk = new byte[LengthOf(header, longest)];
                Unpack(header, threads, packed, disk);
            }
        }

        return disk ?? throw new DiskException(DiskError.NotAnImage, "the ShrinkIt archive holds files, and no disk");
    }

    internal static DiskException Broken(string fault) => new(DiskError.NotAnImage, $"a damaged ShrinkIt archive: {fault}");

    private static ReadOnlySpan<byte> Unwrapped(ReadOnlySpan<byte> file) =>
        file.Length > BinaryTwoHeaderSize && file.StartsWith(BinaryTwoMark) ? file[BinaryTwoHeaderSize..] : file;

    private static int Word(ReadOnlySpan<byte> bytes, int offset) => BinaryPrimitives.ReadUInt16LittleEndian(bytes[offset..]);

    /// <summary>Returns the list of threads, and leaves the reader at the first one's bytes.</summary>
    private static ReadOnlySpan<byte> TakeRecordHeader(ref ArchiveReader archive, out ReadOnlySpan<byte> header)
    {
        ReadOnlySpan<byte> record = archive.Rest;
        ReadOnlySpan<byte> start = archive.Take(ShortestHeader);
        int size = Word(start, HeaderSizeOffset);
        if (!start.StartsWith(RecordMark) || size < ShortestHeader)
        {
            throw Broken("a record is not where it should be");
        }

        archive.Take(size - ShortestHeader);
        header = record[..size];
        // The header's last word is the length of a name that follows it.
        archive.Take(Word(header, size - sizeof(ushort)));
        ReadOnlySpan<byte> threads =
            archive.Take((long)BinaryPrimitives.ReadUInt32LittleEndian(header[ThreadCountOffset..]) * ThreadSize);
        if (Crc16.Of(record[HeaderSizeOffset..^archive.Rest.Length]) != Word(header, HeaderCrcOffset))
        {
            throw Broken("a record's header fails its CRC");
        }

        return threads;
    }

    /// <summary>The thread's own length field is 0 in real archives, and early versions left junk in the block size.</summary>
    private static int LengthOf(ReadOnlySpan<byte> header, int longest)
    {
        long blocks = BinaryPrimitives.ReadUInt32LittleEndian(header[BlocksOffset..]);
        bool countsSectors = Word(header, BlockSizeOffset) == IAppleDisk.SectorSize && blocks == 560;
        long length = blocks * (countsSectors ? IAppleDisk.SectorSize : BlockDisk.BlockSize);
        if (length == 0 || length > longest)
        {
            throw new DiskException(
                DiskError.NotAnImage, $"the ShrinkIt archive holds a disk of {blocks} blocks, which no supported disk has");
        }

        return (int)length;
    }

    private static void Unpack(ReadOnlySpan<byte> header, ReadOnlySpan<byte> thread, ReadOnlySpan<byte> packed, Span<byte> disk)
    {
        int format = Word(thread, FormatOffset);
        switch (format)
        {
            case Stored:
                new ArchiveReader(packed).Take(disk.Length).CopyTo(disk);
                break;
            case LzwOne or LzwTwo:
                new ChunkDecoder(keepsTable: format == LzwTwo).Unpack(packed, disk);
                break;
            default:
                throw new DiskException(
                    DiskError.NotAnImage, $"the ShrinkIt archive is packed by the unsupported method {format}; unpack it");
        }

        if (Word(header, VersionOffset) >= FirstVersionWithCrc && Crc16.Of(disk, ushort.MaxValue) != Word(thread, CrcOffset))
        {
            throw Broken("the disk in it fails its CRC");
        }
    }
}

/// <summary>Hands out the bytes of an archive in turn.</summary>
internal ref struct ArchiveReader(ReadOnlySpan<byte> bytes)
{
    public ReadOnlySpan<byte> Rest { get; private set; } = bytes;

    public ReadOnlySpan<byte> Take(long count)
    {
        if (count > Rest.Length)
        {
            throw ShrinkIt.Broken("it is cut short");
        }

        ReadOnlySpan<byte> taken = Rest[..(int)count];
        Rest = Rest[(int)count..];
        return taken;
    }

    public byte TakeByte() => Take(1)[0];

    public int TakeWord() => BinaryPrimitives.ReadUInt16LittleEndian(Take(sizeof(ushort)));
}

/// <summary>CRC-16/XMODEM, which System.IO.Hashing lacks.</summary>
internal static class Crc16
{
    public static ushort Of(ReadOnlySpan<byte> bytes, ushort crc = 0)
    {
        foreach (byte value in bytes)
        {
            // The polynomial $1021 has bits 12, 5 and 0, so a whole byte takes three shifts and no table.
            int top = (crc >> 8) ^ value;
            top ^= top >> 4;
            crc = (ushort)((crc << 8) ^ (top << 12) ^ (top << 5) ^ top);
        }

        return crc;
    }
}
