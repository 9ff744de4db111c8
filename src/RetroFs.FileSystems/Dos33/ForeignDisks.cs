using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>Tells the signs of the other Apple II systems, beside DOS 3.3 or in its place.</summary>
internal static class ForeignDisks
{
    private const int CpmTrack = 3, CpmEntrySize = 32, CpmLastUser = 0x1F;
    private const byte CpmUnused = 0xE5;

    // The first half of block 2, where both ProDOS and Pascal start their directory.
    private static readonly SectorAddress Block2 = new(0, 11);

    /// <summary>Why the disk is refused, should no other system open it.</summary>
    public static string Describe(IReadOnlyList<IAppleDisk> readings)
    {
        if (readings.Select(BlockSystemOn).FirstOrDefault(system => system is not null) is { } system)
        {
            return $"it starts like a {system.Describe()} disk, but its directory is damaged, or not in the order that was asked";
        }

        SectorStatus status = readings[0].Read(Vtoc.Address, out _);
        return status == SectorStatus.Ok
            ? "no DOS 3.3 catalog, and no other file system: a boot-only or blank disk, or not a disk image at all"
            : $"no DOS 3.3 catalog ({Vtoc.Address}: {status.Describe()}): a boot-only, copy-protected or damaged disk";
    }

    /// <summary>The system that shares a disk with DOS, if one does.</summary>
    public static HybridSystem? SystemBeside(DosDisk disk) =>
        disk.Vtoc.Sectors == 16 ? BlockSystemOn(disk.Sectors) ?? CpmBeside(disk) : null;

    /// <summary>ProDOS or Pascal, either of which may share a disk with DOS.</summary>
    public static HybridSystem? BlockSystemOn(IAppleDisk disk)
    {
        _ = disk.Read(Block2, out ReadOnlySpan<byte> block);
        return block switch
        {
            [0, 0, _, _, >= 0xF0, ..] when block[0x23..] is [0x27, 0x0D, ..] => HybridSystem.ProDos,
            [0, 0, 6, 0, 0, 0, >= 1 and <= 7, ..] => HybridSystem.Pascal,
            _ => null,
        };
    }

    // A track of $E5 is an empty CP/M directory, but beside DOS it is more likely the filler of a formatter.
    private static HybridSystem? CpmBeside(DosDisk disk)
    {
        var first = new SectorAddress(CpmTrack, 0);
        return !disk.Vtoc.IsFree(first) && IsCpm(disk.Sectors) && disk.Sectors.Require(first).ContainsAnyExcept(CpmUnused)
            ? HybridSystem.Cpm
            : null;
    }

    // CP/M has no signature, but every directory entry is unused or has a user and a printable name.
    private static bool IsCpm(IAppleDisk disk)
    {
        foreach (int sector in (ReadOnlySpan<int>)[0, 6, 12, 3, 9, 15])
        {
            if (disk.Read(new SectorAddress(CpmTrack, sector), out ReadOnlySpan<byte> data) != SectorStatus.Ok
                || !data.ToArray().Chunk(CpmEntrySize)
                    .All(entry => entry[0] == CpmUnused || (entry[0] <= CpmLastUser && entry[1..12].All(IsPrintable))))
            {
                return false;
            }
        }

        return true;

        static bool IsPrintable(byte code) => (code & 0x7F) >= ' ';
    }
}
