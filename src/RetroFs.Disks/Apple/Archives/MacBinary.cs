using System.Buffers.Binary;

namespace RetroFs.Disks.Apple.Archives;

/// <summary>The 128 bytes that a Macintosh puts before a file for a transfer. The resource fork follows the data.</summary>
public static class MacBinary
{
    public const int HeaderSize = 128;

    private const int NameLengthOffset = 1, NameOffset = 2, LongestName = 63, FirstZeroOffset = 74, SecondZeroOffset = 82;
    private const int DataLengthOffset = 83, ResourceLengthOffset = 87, CommentLengthOffset = 99;

    // A transfer pads the last of its own blocks.
    private const int LongestPadding = 1024;

    /// <summary>Whether a file starts as one does. The first version has no signature, so only its lengths confirm it.</summary>
    public static bool MayStart(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderSize && start[0] == 0 && start[FirstZeroOffset] == 0 && start[SecondZeroOffset] == 0
        && start[NameLengthOffset] is >= 1 and <= LongestName and byte length
        && !start.Slice(NameOffset, length).ContainsAnyInRange((byte)0, (byte)0x1F);

    /// <summary>Where the data fork lies. Null unless the header accounts for the length of the file.</summary>
    public static Range? FindData(ReadOnlySpan<byte> file)
    {
        if (!MayStart(file))
        {
            return null;
        }

        long data = BinaryPrimitives.ReadUInt32BigEndian(file[DataLengthOffset..]);
        long resources = BinaryPrimitives.ReadUInt32BigEndian(file[ResourceLengthOffset..]);
        long least = HeaderSize + data + resources;
        long most = least + BinaryPrimitives.ReadUInt16BigEndian(file[CommentLengthOffset..]) + LongestPadding;
        return data > 0 && file.Length >= least && file.Length <= most ? HeaderSize..(HeaderSize + (int)data) : null;
    }
}
