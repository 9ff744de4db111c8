using System.Buffers.Binary;

namespace RetroFs.Fuse.Platforms;

/// <summary>Where an integer lies in a C struct. The default value is a field that the platform lacks.</summary>
internal readonly record struct Field(int Offset, int Size)
{
    public long Read(ReadOnlySpan<byte> record)
    {
        Span<byte> value = stackalloc byte[sizeof(long)];
        value.Clear();
        record.Slice(Offset, Size).CopyTo(value);
        return BinaryPrimitives.ReadInt64LittleEndian(value);
    }

    public void Write(Span<byte> record, long value)
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, value);
        bytes[..Size].CopyTo(record[Offset..]);
    }

    /// <summary>The same, for a struct of libfuse's own, whose length depends on its version.</summary>
    public long Read(nint record) => Read(Reach(record));

    public void Write(nint record, long value) => Write(Reach(record), value);

    private unsafe Span<byte> Reach(nint record) => new((void*)record, Offset + Size);
}
