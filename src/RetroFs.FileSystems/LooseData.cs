using RetroFs.Disks;

namespace RetroFs.FileSystems;

/// <summary>Data that no catalog lists, as on a game that loads itself by sectors.</summary>
public static class LooseData
{
    // Less than this is a formatter's signature or the like.
    private const int LeastBytes = 2048, Kilobyte = 1024;

    /// <summary>Says that a disk without files is not blank. Null if it has files, or is blank. May read every sector.</summary>
    public static string? NoteOfLooseData(this IVolume volume)
    {
        if (volume.Files.Count > 0)
        {
            return null;
        }

        int bytes = 0;
        foreach ((int row, IReadOnlyList<SectorUse> uses) in volume.MapSectors().Index())
        {
            // A shortened DOS leaves the rest of an older one on its last track.
            if (uses.Contains(SectorUse.System))
            {
                continue;
            }

            foreach ((int column, SectorUse use) in uses.Index())
            {
                if (use is SectorUse.Free or SectorUse.Unowned
                    && volume.Disk.Read(volume.AddressInMap(row, column), out ReadOnlySpan<byte> data) == SectorStatus.Ok
                    && data.Length > 0 && data.ContainsAnyExcept(data[0]))
                {
                    bytes += data.Length;
                }
            }
        }

        long deleted = volume.FindDeleted().Sum(entry => (long)entry.File.StatedUnits) * volume.UnitSize;
        return bytes - deleted < LeastBytes
            ? null
            : $"the disk lists no files, but holds {bytes / Kilobyte}K of data; it may be a game that boots by itself, "
                + "which a new file could overwrite";
    }
}
