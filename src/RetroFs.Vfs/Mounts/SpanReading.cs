namespace RetroFs.Vfs.Mounts;

internal static class SpanReading
{
    /// <summary>Reads as from a file: as many bytes as lie at the offset and fit.</summary>
    public static int ReadAt(this ReadOnlySpan<byte> content, long offset, Span<byte> destination)
    {
        ReadOnlySpan<byte> rest = content[(int)Math.Clamp(offset, 0, content.Length)..];
        int count = Math.Min(rest.Length, destination.Length);
        rest[..count].CopyTo(destination);
        return count;
    }
}
