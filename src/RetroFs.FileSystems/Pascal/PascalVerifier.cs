using RetroFs.Disks.Apple;
using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.Pascal;

internal static class PascalVerifier
{
    private const string Disorder = "entry-order";

    public static VerifyReport Verify(PascalVolume volume)
    {
        var findings = new Findings();
        if (volume.Directory.Fault is { } fault)
        {
            findings.Add(Severity.Damage, "broken-catalog", $"the directory is damaged: {fault}", null);
        }

        if (!IsInOrder(volume.Directory.Files))
        {
            findings.Add(Severity.Damage, Disorder, "the entries are out of order, so Pascal would take a file for a gap", null);
        }

        HashSet<string> names = [];
        foreach (PascalFile file in volume.Directory.Files)
        {
            CheckFile(volume, file, findings);
            string name = file.Label.Name;
            if ((names.Add(name) ? PascalName.Warning(name) : "Pascal finds only an earlier file of this name") is { } warning)
            {
                findings.Add(Severity.Oddity, "unusable-name", warning, file);
            }
        }

        IEnumerable<int> unused = Enumerable.Range(0, volume.Device.Count).Where(block => volume.Space.OwnersOf(block) == 0);
        List<int> bad = [.. unused.Where(volume.Device.IsBad)];
        findings.Add(Severity.Oddity, "bad-sector", bad, "cannot be read, but no file needs it");
        return findings.Report;
    }

    /// <summary>Only the order is certain: nothing else in the directory is stated twice.</summary>
    public static IReadOnlyList<Finding> Repair(PascalVolume volume)
    {
        if (IsInOrder(volume.Directory.Files))
        {
            return [];
        }

        volume.Directory.Sort();
        return [new Finding(Severity.Damage, Disorder, "the entries were put in the order of their blocks")];
    }

    private static bool IsInOrder(IReadOnlyList<PascalFile> files)
    {
        int[] starts = [.. files.Where(file => file.Damage is null).Select(file => file.First)];
        return starts.SequenceEqual(starts.Order());
    }

    private static void CheckFile(PascalVolume volume, PascalFile file, Findings findings)
    {
        if (file.Damage is { } damage)
        {
            findings.Add(Severity.Damage, "broken-list", damage, file);
            return;
        }

        if (file.Label.Type != PascalKinds.BadBlocks)
        {
            findings.AddUnreadable(volume.Device.Disk, file.Blocks, file);
        }

        if (volume.Directory.Files.FirstOrDefault(Overlaps) is { } sharer)
        {
            List<int> shared = [.. file.Blocks.Intersect(sharer.Blocks)];
            findings.Add(Severity.Damage, "cross-link", shared, $"also belongs to {sharer.DisplayName}", file);
        }

        if (file.Entry.LastBlockBytes is 0 or > BlockDevice.BlockSize)
        {
            string message = $"its entry gives its last block {file.Entry.LastBlockBytes} bytes, so Pascal may drop it";
            findings.Add(Severity.Oddity, "last-block", message, file, BlockDisk.SectorOf(file.End - 1));
        }

        if (file.Entry.IsTemporary)
        {
            findings.Add(Severity.Oddity, "never-closed", "its year is 100, which marks a file that Pascal will drop", file);
        }

        bool Overlaps(PascalFile other) =>
            other != file && other.Damage is null && other.First < file.End && file.First < other.End;
    }
}
