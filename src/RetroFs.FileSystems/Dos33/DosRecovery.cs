using RetroFs.Disks;

namespace RetroFs.FileSystems.Dos33;

/// <summary>Finds deleted and concealed entries, and judges which would come back as they were.</summary>
internal static class DosRecovery
{
    public static List<DeletedFile> Find(Dos33Volume volume)
    {
        Catalog catalog = volume.Catalog;
        int end = catalog.End;
        DosFile[] files = [.. catalog.UnlistedFiles()];
        Dictionary<DosFile, HashSet<SectorAddress>> whole = files.Where(file => file.IsWhole)
            .ToDictionary(file => file, file => file.Sectors.All.ToHashSet());
        return [.. files.Select(file => new DeletedFile(file, !file.IsDeleted, ObstacleFor(file)))];

        string? ObstacleFor(DosFile file) =>
            file.Slot >= end ? "it lies past the end of the catalog"
            : !file.IsDeleted ? "it is concealed, not deleted"
            : !whole.TryGetValue(file, out HashSet<SectorAddress>? own)
                ? "its track/sector list no longer fits its entry, and was probably overwritten"
            : First(own, address => !volume.DosDisk.Vtoc.IsFree(address) || volume.Ownership.OwnersOf(address) > 0) is { } reused
                ? $"{reused} is in use again"
            : First(own, address => volume.Disk.Read(address, out _) != SectorStatus.Ok) is { } bad ? $"{bad} cannot be read"
            : whole.FirstOrDefault(
                other => other.Key != file && other.Value.Overlaps(own) && !IsOlder(other.Key, file)).Key is { } rival
                ? $"the deleted {rival.DisplayName} has used the same sectors"
            : null;
    }

    // A list that still makes sense was written after any data that lay there.
    private static bool IsOlder(DosFile one, DosFile other) => one.Sectors.Data.Exists(other.Sectors.Lists.Contains);

    private static SectorAddress? First(IEnumerable<SectorAddress> sectors, Func<SectorAddress, bool> test) =>
        sectors.Where(test).Cast<SectorAddress?>().FirstOrDefault();
}
