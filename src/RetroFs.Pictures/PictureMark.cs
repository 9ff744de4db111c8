namespace RetroFs.Pictures;

/// <summary>
/// Eight of a screen's unused bytes that say it is a picture. A dithered photograph is as restless as code, and a screen of
/// one colour is as still as a buffer.
/// </summary>
internal readonly record struct PictureMark(int Offset)
{
    private static ReadOnlySpan<byte> Text => "PICTURE!"u8;

    public bool IsIn(ReadOnlySpan<byte> memory) => memory[Offset..].StartsWith(Text);

    public bool HasRoomIn(ReadOnlySpan<byte> memory) => !memory.Slice(Offset, Text.Length).ContainsAnyExcept((byte)0);

    public byte[] AddTo(ReadOnlySpan<byte> memory)
    {
        byte[] marked = [.. memory];
        Text.CopyTo(marked.AsSpan(Offset));
        return marked;
    }
}
