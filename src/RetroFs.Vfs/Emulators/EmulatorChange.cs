using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Images;

namespace RetroFs.Vfs.Emulators;

/// <summary>What an emulator has done to its disk, and whether whole files tell all of it.</summary>
internal sealed class EmulatorChange(DiskContents before, DiskContents after)
{
    private const int Sides = 2, SectorIds = 256;

    public DiskContents Before => before;

    public DiskContents After => after;

    public List<FileKey> Files { get; } = before.DifferencesTo(after);

    public ChangeKind Judge()
    {
        if (before.Volume.Format != after.Volume.Format || before.Volume.Name != after.Volume.Name)
        {
            return ChangeKind.BeyondFiles;
        }

        if (Files.Exists(key => after.StateOf(key) is { Content: null }) || DamageOf(after).Except(DamageOf(before)).Any())
        {
            return ChangeKind.Unsound;
        }

        List<(SectorUse Was, SectorUse Is)> strays = FindStraySectors();
        if (Files.Count == 0 && FoldersOf(before).SetEquals(FoldersOf(after)))
        {
            bool isSame = strays.Count == 0 && before.Volume.Part.Count == 1
                && before.Volume.ClassicCatalog(0, wide: false).SequenceEqual(after.Volume.ClassicCatalog(0, wide: false));
            return isSame ? ChangeKind.Files : ChangeKind.BeyondFiles;
        }

        if (strays.Exists(stray => stray != (SectorUse.Free, SectorUse.Free)))
        {
            return ChangeKind.BeyondFiles;
        }

        return strays.Count > 0 || before.Volume.Part.Count > 1 ? ChangeKind.FilesAndPerhapsMore : ChangeKind.Files;
    }

    private static HashSet<(string, bool)> FoldersOf(DiskContents disk) =>
        [.. disk.Folders.Values.Select(folder => (folder.Place, folder.Stored.Label.IsLocked))];

    // Many real disks have damage, and an emulator's SAVE on one is as good as on any.
    private static IEnumerable<(string, string?, SectorAddress?)> DamageOf(DiskContents disk) =>
        disk.Volume.Verify().Findings
            .Where(finding => finding.Severity == Severity.Damage)
            .Select(finding => (finding.Code, finding.File?.Label.Name, finding.Sector));

    private static Dictionary<SectorAddress, SectorUse> UsesOf(IVolume volume)
    {
        Dictionary<SectorAddress, SectorUse> uses = [];
        foreach ((int row, IReadOnlyList<SectorUse> cells) in volume.MapSectors().Index())
        {
            foreach ((int column, SectorUse use) in cells.Index())
            {
                uses[volume.AddressInMap(row, column)] = use;
            }
        }

        return uses;
    }

    /// <summary>The uses of each changed sector that belongs to no file and no catalog, before or after.</summary>
    private List<(SectorUse Was, SectorUse Is)> FindStraySectors()
    {
        Dictionary<SectorAddress, SectorUse> usesBefore = UsesOf(before.Volume), usesAfter = UsesOf(after.Volume);
        IDisk old = before.Volume.Disk, now = after.Volume.Disk;
        List<(SectorUse, SectorUse)> strays = [];
        // A volume may end in part of a track.
        for (int place = 0; place < (Math.Max(old.Tracks, now.Tracks) + 1) * Sides * SectorIds; place++)
        {
            var address = new SectorAddress(place / (Sides * SectorIds), place % SectorIds, place / SectorIds % Sides);
            if (old.Read(address, out ReadOnlySpan<byte> oldData) == now.Read(address, out ReadOnlySpan<byte> data)
                && oldData.SequenceEqual(data))
            {
                continue;
            }

            SectorUse was = usesBefore.GetValueOrDefault(address, SectorUse.Unowned);
            SectorUse use = usesAfter.GetValueOrDefault(address, SectorUse.Unowned);
            if (was is not (SectorUse.File or SectorUse.Catalog) && use is not (SectorUse.File or SectorUse.Catalog))
            {
                strays.Add((was, use));
            }
        }

        return strays;
    }
}

internal enum ChangeKind
{
    Files,
    /// <summary>
    /// Free sectors have changed too, as a temporary file leaves them and so may a program that writes sectors itself;
    /// or the image has another part, which we do not see.
    /// </summary>
    FilesAndPerhapsMore,
    BeyondFiles,
    /// <summary>It has damage that it did not have, perhaps because a SAVE is not finished.</summary>
    Unsound,
}
