using RetroFs.Disks;

namespace RetroFs.FileSystems.Dos33;

/// <summary>Mends the bitmap and the sector counts, where sound lists prove them wrong. It never frees a sector.</summary>
internal sealed class DosRepair(Dos33Volume volume)
{
    private readonly Findings _mended = new();
    private readonly Vtoc _vtoc = volume.DosDisk.Vtoc;

    public IReadOnlyList<Finding> Run()
    {
        List<DosFile> files = volume.LiveFiles.FindAll(file => file.Damage is null && !file.IsHeading);
        if (volume.IsWritable(Vtoc.Address))
        {
            MarkUsed(volume.Catalog.Sectors.Append(Vtoc.Address), "part of the catalog, but was marked free; now marked used");
            foreach (DosFile file in files)
            {
                MarkUsed(file.Sectors.All, "was marked free; now marked used", file);
            }

            volume.Disk.Write(Vtoc.Address, _vtoc.Bytes);
        }

        foreach (DosFile file in files.Where(HasCertainCount))
        {
            int count = file.Sectors.Count;
            volume.Catalog.Edit(file.Slot, entry => entry.SectorCount = count);
            _mended.Add(
                Severity.Oddity,
                file.WasNeverClosed ? "never-closed" : "sector-count",
                $"the catalog's count of its sectors was {file.StatedUnits}; now {count}",
                file,
                file.Sectors.Lists[0]);
        }

        return _mended.Report.Findings;
    }

    private void MarkUsed(IEnumerable<SectorAddress> sectors, string message, DosFile? file = null)
    {
        Tally free = default;
        foreach (SectorAddress address in sectors)
        {
            free.Note(_vtoc.IsFree(address), address);
            _vtoc.SetFree(address, false);
        }

        _mended.Add(Severity.Damage, "marked-free", free, message, file);
    }

    // Where the header claims more than the list holds, or the sectors are another's too, the list may be what is wrong.
    private bool HasCertainCount(DosFile file) =>
        file.StatedUnits != file.Sectors.Count
        && volume.IsWritable(volume.Catalog.SectorOf(file.Slot))
        && (file.HeaderSize == 0 || file.StatedEnd <= file.Length)
        && file.Sectors.All.All(address => volume.Ownership.OwnersOf(address) == 1);
}
