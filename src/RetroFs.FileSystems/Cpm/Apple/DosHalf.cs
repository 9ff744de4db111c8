using RetroFs.Disks;
using RetroFs.FileSystems.Dos33;

namespace RetroFs.FileSystems.Cpm.Apple;

/// <summary>A hybrid keeps CP/M out of its DOS 3.3 half with an entry that no user sees.</summary>
internal static class DosHalf
{
    /// <summary>Why writing CP/M files could harm DOS files on the same disk, or the reverse. Null if neither can.</summary>
    public static string? FindOverlap(CpmDirectory directory)
    {
        if (Open(directory.Disk)?.MapSectors() is not { } map)
        {
            return null;
        }

        CpmFormat format = directory.Format;
        IEnumerable<int> reserved = directory.Entries
            .Where(entry => entry.User > CpmVolume.MaxUser && format.OwnsBlocks(entry.User))
            .SelectMany(entry => entry.BlockNumbers());
        foreach (int block in Enumerable.Range(0, format.Blocks).Except(reserved))
        {
            for (int sector = 0; sector < format.SectorsPerBlock; sector++)
            {
                SectorAddress address = format.AddressOf(block, sector);
                if (address.Track < map.Count && address.Sector < map[address.Track].Count
                    && map[address.Track][address.Sector] is SectorUse.File or SectorUse.Catalog or SectorUse.Free)
                {
                    return $"the DOS 3.3 on the same disk claims {address} too";
                }
            }
        }

        return null;
    }

    private static IVolume? Open(IDisk disk)
    {
        try
        {
            return new Dos33FileSystem().Open([disk], default);
        }
        catch (DiskException refusal) when (refusal.Error == DiskError.NotAnImage)
        {
            return null;
        }
    }
}
