using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>A disk with the geometry that its VTOC states.</summary>
internal sealed class DosDisk(IAppleDisk sectors, Vtoc vtoc)
{
    public IAppleDisk Sectors => sectors;

    public Vtoc Vtoc => vtoc;

    /// <summary>Some disks keep files on tracks that their VTOC does not count.</summary>
    public int SectorCount => Math.Max(vtoc.Tracks, sectors.Tracks) * vtoc.Sectors;

    /// <summary>Every sector that the bitmap covers.</summary>
    public IEnumerable<SectorAddress> Mapped => Enumerable.Range(0, vtoc.Tracks * vtoc.Sectors).Select(index => new SectorAddress(index / vtoc.Sectors, index % vtoc.Sectors));

    public bool Has(SectorAddress address) => address.Sector < vtoc.Sectors && (address.Track < vtoc.Tracks || address.Track < sectors.Tracks);

    public int IndexOf(SectorAddress address) => address.Track * vtoc.Sectors + address.Sector;
}
