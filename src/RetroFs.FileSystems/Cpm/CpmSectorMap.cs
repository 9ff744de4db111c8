using RetroFs.Disks;

namespace RetroFs.FileSystems.Cpm;

internal static class CpmSectorMap
{
    /// <summary>A row for each logical track, so two for each cylinder of a two-sided format.</summary>
    public static List<IReadOnlyList<SectorUse>> Of(CpmVolume volume)
    {
        CpmFormat format = volume.Layout;
        BlockMap blocks = volume.Blocks;
        HashSet<int> deleted = blocks.OfDeletedFiles();
        return [.. Enumerable.Range(-format.Reserved * format.Sectors, format.Tracks * format.Sides * format.Sectors)
            .Select(UseOf).Chunk(format.Sectors)];

        SectorUse UseOf(int sector)
        {
            if (volume.Disk.Read(format.AddressOf(sector), out ReadOnlySpan<byte> data) != SectorStatus.Ok)
            {
                return SectorUse.Bad;
            }

            return (sector / format.SectorsPerBlock) switch
            {
                _ when sector < 0 => SectorUse.System,
                int block when block < format.DirectoryBlocks => SectorUse.Catalog,
                int block when block < format.Blocks && blocks.IsUsed(block) => SectorUse.File,
                int block when deleted.Contains(block) || !data.ContainsAnyExcept(data[0]) => SectorUse.Free,
                _ => SectorUse.Unowned,
            };
        }
    }
}
