using RetroFs.Disks;

namespace RetroFs.FileSystems.Amsdos;

internal static class AmsdosSectorMap
{
    /// <summary>A row for each logical track, so two for each cylinder of a two-sided format.</summary>
    public static List<IReadOnlyList<SectorUse>> Of(AmsdosVolume volume)
    {
        DiscFormat format = volume.Layout;
        BlockMap blocks = volume.Blocks;
        HashSet<int> deleted = blocks.OfDeletedFiles();
        return [.. Enumerable.Range(-format.Reserved * format.Sectors, format.Tracks * format.Sides * format.Sectors)
            .Select(UseOf).Chunk(format.Sectors)];

        SectorUse UseOf(int sector)
        {
            int block = sector / format.SectorsPerBlock;
            return volume.Disk.Read(format.AddressOf(sector), out ReadOnlySpan<byte> data) != SectorStatus.Ok ? SectorUse.Bad
                : sector < 0 ? SectorUse.System
                : block < format.DirectoryBlocks ? SectorUse.Catalog
                : block < format.Blocks && blocks.IsUsed(block) ? SectorUse.File
                : deleted.Contains(block) || !data.ContainsAnyExcept(data[0]) ? SectorUse.Free
                : SectorUse.Unowned;
        }
    }
}
