using RetroFs.Vfs;

namespace RetroFs.Fuse.Platforms;

/// <summary><c>struct statvfs</c>.</summary>
/// <param name="SmallestBlock">Smaller units, such as Apple's 256-byte sectors, are reported in blocks of this size.</param>
internal sealed record StatvfsLayout(
    int Size, Field BlockSize, Field FragmentSize, Field Blocks, Field FreeBlocks, Field AvailableBlocks,
    Field Files, Field FreeFiles, Field AvailableFiles, Field LongestName, int SmallestBlock)
{
    // Editors size their temporary names by this, and those need not fit the catalog.
    private const int NameLimit = 255;

    public void Write(Span<byte> statvfs, in SpaceInfo space)
    {
        int block = Math.Max(space.UnitSize, SmallestBlock);
        long free = space.FreeUnits * space.UnitSize / block;
        statvfs.Clear();
        BlockSize.Write(statvfs, block);
        FragmentSize.Write(statvfs, block);
        Blocks.Write(statvfs, space.TotalUnits * space.UnitSize / block);
        FreeBlocks.Write(statvfs, free);
        AvailableBlocks.Write(statvfs, free);
        Files.Write(statvfs, space.TotalSlots);
        FreeFiles.Write(statvfs, space.FreeSlots);
        AvailableFiles.Write(statvfs, space.FreeSlots);
        LongestName.Write(statvfs, NameLimit);
    }
}
