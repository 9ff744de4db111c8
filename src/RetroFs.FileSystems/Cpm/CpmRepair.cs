namespace RetroFs.FileSystems.Cpm;

/// <summary>CP/M has no free map to go wrong. What can be mended for certain is a count of records.</summary>
internal static class CpmRepair
{
    private const int RecordSize = CpmVolume.RecordSize;

    /// <summary>Changes the directory, which the caller saves.</summary>
    public static List<Finding> MendRecordCounts(CpmVolume volume)
    {
        List<Finding> mends = [];
        foreach (CpmFile file in volume.LiveFiles.Where(file => file.Damage is not null && HasAllItsBlocks(volume, file)))
        {
            if (RecordsInLastExtent(volume, file) is not { } last)
            {
                continue;
            }

            foreach (DirectoryEntry entry in file.Entries)
            {
                int right = entry.Slot == file.Entries[^1].Slot ? last : CpmFormat.ExtentRecords;
                if (entry.RecordCount != right)
                {
                    string done = $"its extent {entry.Extent} now counts {right} records, not {entry.RecordCount}";
                    entry.RecordCount = right;
                    mends.Add(new Finding(Severity.Damage, "broken-extents", done, file, volume.Directory.AddressOf(entry.Slot)));
                }
            }
        }

        return mends;
    }

    /// <summary>Whether every extent is there once, all but the last are full, and no block is missing or shared.</summary>
    private static bool HasAllItsBlocks(CpmVolume volume, CpmFile file)
    {
        CpmFormat format = volume.Layout;
        for (int position = 0; position < file.Entries.Count; position++)
        {
            DirectoryEntry entry = file.Entries[position];
            int blocks = entry.BlockNumbers().Length;
            bool isFull = blocks == format.BlocksPerEntry && entry.Extent == (position + 1) * format.EntrySpan - 1;
            if (entry.Position != position || blocks > format.BlocksPerEntry || (position < file.Entries.Count - 1 && !isFull)
                || Enumerable.Range(0, blocks).Select(entry.Block).Any(block => block == 0 || volume.Blocks.IsShared(block)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The count that suits the last entry's blocks: its own, or else the one that the file's header gives.</summary>
    private static int? RecordsInLastExtent(CpmVolume volume, CpmFile file)
    {
        DirectoryEntry entry = file.Entries[^1];
        if (Suits(entry.RecordCount))
        {
            return entry.RecordCount;
        }

        int? records = 1 + (volume.LengthInHeader(file) + RecordSize - 1) / RecordSize - entry.Extent * CpmFormat.ExtentRecords;
        return records is > 0 and int count && Suits(count) ? count : null;

        bool Suits(int count) => count <= CpmFormat.ExtentRecords
            && volume.Layout.BlocksFor(entry.Records - entry.RecordCount + count) == entry.BlockNumbers().Length;
    }
}
