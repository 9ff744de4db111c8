namespace RetroFs.Disks.Cpc;

/// <summary>A CPC disc of 512-byte sectors, which are found by their id and never by their position.</summary>
public interface ICpcDisk : IDisk
{
    const int SectorSize = 512;

    /// <summary>No 40-track drive reaches further.</summary>
    const int MostTracksOfASmallDisc = 45;

    int Sides { get; }

    /// <summary>Whether the track has a sector of this id, readable or not.</summary>
    bool HasSector(SectorAddress address);
}
