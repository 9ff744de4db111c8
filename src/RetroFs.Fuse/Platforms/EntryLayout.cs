namespace RetroFs.Fuse.Platforms;

/// <summary><c>fuse_entry_param</c>: an inode, its generation, a <c>struct stat</c>, and two times as doubles.</summary>
internal readonly record struct EntryLayout(int StatSize)
{
    public const int StatOffset = 16;

    public static readonly Field Inode = new(0, 8);

    public Field AttributeTimeout => new(StatOffset + StatSize, 8);

    public Field NameTimeout => new(AttributeTimeout.Offset + 8, 8);

    public int Size => NameTimeout.Offset + 8;

    public Span<byte> StatOf(Span<byte> entry) => entry.Slice(StatOffset, StatSize);

    public void Write(Span<byte> entry, ulong inode, double seconds)
    {
        Inode.Write(entry, (long)inode);
        AttributeTimeout.Write(entry, BitConverter.DoubleToInt64Bits(seconds));
        NameTimeout.Write(entry, BitConverter.DoubleToInt64Bits(seconds));
    }
}
