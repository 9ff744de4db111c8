using RetroFs.Disks;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>Finds deleted files and those of users above 15, and judges which would come back as they were.</summary>
internal static class AmsdosRecovery
{
    public static List<DeletedFile> Find(AmsdosVolume volume)
    {
        List<AmsdosFile> deleted =
            [.. Generations(volume.Directory).Select(entries => new AmsdosFile(volume.Directory, entries))];
        List<AmsdosFile> concealed = volume.Layout.IsCpmPlus
            ? []
            : volume.Directory.Files(AmsdosVolume.MaxUser + 1, byte.MaxValue);
        return
        [
            .. deleted.Select(file => new DeletedFile(file, IsConcealed: false, ObstacleFor(volume, file, deleted))),
            .. concealed.Select(
                file => new DeletedFile(file, IsConcealed: true, $"it is not deleted, but belongs to user {file.Label.Folder}")),
        ];
    }

    /// <summary>
    /// A name may have been deleted several times. Its later extents are taken to follow the first that they belong to.
    /// </summary>
    private static IEnumerable<List<DirectoryEntry>> Generations(DiscDirectory directory) => directory.Entries
        .Where(entry => entry is { User: DirectoryEntry.Unused, IsBlank: false })
        .GroupBy(entry => entry.Label.Name)
        .SelectMany(entries =>
        {
            List<List<DirectoryEntry>> generations = [[]];
            foreach (DirectoryEntry entry in entries)
            {
                generations.AddRange(generations[^1].Exists(other => other.Position == entry.Position) ? [[]] : []);
                generations[^1].Add(entry);
            }

            return generations;
        });

    private static string? ObstacleFor(AmsdosVolume volume, AmsdosFile file, List<AmsdosFile> deleted)
    {
        if (file.Damage is not null)
        {
            return file.Damage;
        }

        int reused = file.Blocks.FindIndex(volume.Blocks.IsUsed);
        bool isInOrder = file.Entries.Zip(file.Entries.Skip(1)).All(pair => pair.Second.Slot == pair.First.Slot + 1);
        return reused >= 0 ? $"{volume.Layout.AddressOf(file.Blocks[reused], 0)} is in use again"
            : Enumerable.Range(0, file.SectorCount)
                .Any(sector => volume.Disk.Read(file.AddressOf(sector), out _) != SectorStatus.Ok)
                ? "one of its sectors cannot be read"
            : file.Header?.Length + AmsdosHeader.Size > file.Length ? "its last extents have been overwritten"
            : !isInOrder && deleted.Count(other => other.Label.Name == file.Label.Name) > 1
                ? "its extents cannot be told from those of another of its name"
            : deleted.Find(other => other.Blocks.Exists(file.Blocks.Contains) && other != file) is { } rival
                ? $"the deleted {rival.DisplayName} has used the same blocks"
            : null;
    }
}
