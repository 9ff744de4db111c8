using RetroFs.Disks;
using RetroFs.Disks.Apple;
using RetroFs.FileSystems.Dos33;

namespace RetroFs.FileSystems.Blocks;

/// <summary>The DOS 3.3 that shares a disk with a system of blocks.</summary>
internal static class DosHalf
{
    /// <summary>A larger volume is no hybrid, though it may hold DOS volumes.</summary>
    public const int MostHybridTracks = 40, MostHybridBlocks = MostHybridTracks * BlockDisk.BlocksPerTrack;

    public static IVolume? Find(IReadOnlyList<IDisk> readings, VolumeOptions options)
    {
        if (!readings.Any(reading => reading is IAppleDisk disk && Vtoc.Read(disk) is not null))
        {
            return null;
        }

        try
        {
            return new Dos33FileSystem().Open(readings, options);
        }
        catch (DiskException refusal) when (refusal.Error == DiskError.NotAnImage)
        {
            return null;
        }
    }

    /// <summary>The blocks that hold its catalog and files, which the other half should shield but may not.</summary>
    public static HashSet<int> BlocksOn(BlockDevice device)
    {
        HashSet<int> blocks = [];
        IVolume? dos = device.Count <= MostHybridBlocks ? Find([device.Disk.Sectors], default) : null;
        foreach ((int track, IReadOnlyList<SectorUse> uses) in (dos?.MapSectors() ?? []).Index())
        {
            for (int sector = 0; sector < Math.Min(uses.Count, BlockDisk.SectorsPerTrack); sector++)
            {
                if (uses[sector] is SectorUse.Catalog or SectorUse.File)
                {
                    blocks.Add(BlockDisk.BlockOf(new SectorAddress(track, sector)));
                }
            }
        }

        return blocks;
    }
}
