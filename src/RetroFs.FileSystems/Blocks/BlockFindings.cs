using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Blocks;

internal static class BlockFindings
{
    /// <summary>One finding for all these blocks, if there are any.</summary>
    public static void Add(
        this Findings findings, Severity severity, string code, IReadOnlyList<int> blocks, string fault, StoredFile? file = null)
    {
        if (blocks.Count > 0)
        {
            findings.Add(severity, code, $"{Describe(blocks)}: {fault}", file, BlockDisk.SectorOf(blocks[0]));
        }
    }

    public static void AddUnreadable(this Findings findings, BlockDisk disk, IEnumerable<int> blocks, StoredFile file)
    {
        List<int> bad = [.. blocks.Where(block => disk.StatusOf(block) != Disks.SectorStatus.Ok)];
        if (bad.Count > 0)
        {
            string message = disk.FaultOf(bad[0]) + MoreThanOne(bad);
            findings.Add(Severity.Damage, "unreadable-sector", message, file, disk.FaultySectorOf(bad[0]));
        }
    }

    public static string Describe(IReadOnlyList<int> blocks) => $"block {blocks[0]}{MoreThanOne(blocks)}";

    private static string MoreThanOne(IReadOnlyList<int> blocks) => blocks.Count == 1 ? "" : $" (and {blocks.Count - 1} more)";
}
