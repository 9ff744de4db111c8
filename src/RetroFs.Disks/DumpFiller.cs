namespace RetroFs.Disks;

/// <summary>What Greaseweazle writes to an image in place of a sector that it could not read.</summary>
public static class DumpFiller
{
    private static ReadOnlySpan<byte> Text => "-=[BAD SECTOR]=-"u8;

    /// <summary>Whether the sector holds nothing else.</summary>
    public static bool Fills(ReadOnlySpan<byte> sector) =>
        sector.StartsWith(Text) && sector[Text.Length..].SequenceEqual(sector[..^Text.Length]);
}
