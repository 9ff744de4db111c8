namespace RetroFs.Disks;

/// <summary>
/// Where a sector is. <paramref name="Sector"/> is DOS's logical number on an Apple disk, and the id R on a CPC disc.
/// </summary>
public readonly record struct SectorAddress(int Track, int Sector, int Side = 0)
{
    // No Apple track has this many sectors, and CPC ids such as C1 are known only in hexadecimal.
    private const int FirstId = 0x20;

    public override string ToString() =>
        $"track {Track}{(Side == 0 ? "" : $", side {Side}")}, sector {Sector}{(Sector < FirstId ? "" : $" (0x{Sector:X2})")}";
}
