namespace RetroFs.Disks;

/// <summary>
/// Where a sector is. <paramref name="Sector"/> is DOS's logical number on an Apple disk, and the id R on a CPC disc.
/// </summary>
public readonly record struct SectorAddress(int Track, int Sector, int Side = 0)
{
    public override string ToString() =>
        Side == 0 ? $"track {Track}, sector {Sector}" : $"track {Track}, side {Side}, sector {Sector}";
}
