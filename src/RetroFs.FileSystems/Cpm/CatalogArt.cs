namespace RetroFs.FileSystems.Cpm;

/// <summary>
/// Entries whose names draw on the screen when the disk is listed. Nothing opens them, so the rest of their bytes may be
/// anything: filler, a hidden message, or the numbers of blocks that a track loader needs to keep.
/// </summary>
internal static class CatalogArt
{
    /// <summary>Whether a name is there to be looked at, and not typed.</summary>
    public static bool IsDrawn(DirectoryEntry entry) => !entry.HasPlainName || entry.HasBlankName || entry.HasOnlyAName;

    /// <summary>Whether entries that make no sense are a file all the same, which a control code was meant to protect.</summary>
    public static bool IsDamagedFile(CpmDirectory directory, List<DirectoryEntry> entries)
    {
        bool repeatsOneExtent = entries.Count > 1 && entries[0].Extent == entries[^1].Extent;
        return !repeatsOneExtent && entries.Exists(entry => HasDataOfItsOwn(directory, entry));
    }

    private static bool HasDataOfItsOwn(CpmDirectory directory, DirectoryEntry entry)
    {
        int[] blocks = entry.BlockNumbers();
        CpmFormat format = directory.Format;
        bool couldBeAnExtent = entry.RecordCount > 0 && entry.IsWithinReach && blocks.Length > 0
            && blocks[0] < format.Blocks && blocks.Min() >= format.DirectoryBlocks && blocks.Distinct().Count() == blocks.Length;
        return couldBeAnExtent && blocks.Except(BlocksOfNamedFiles(directory)).Any();
    }

    private static IEnumerable<int> BlocksOfNamedFiles(CpmDirectory directory) => directory.Entries
        .Where(entry => entry.User <= CpmVolume.MaxUser && !IsDrawn(entry)).SelectMany(entry => entry.BlockNumbers());
}
