using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

internal sealed class DosVerifier(Dos33Volume volume)
{
    private const int SectorSize = IAppleDisk.SectorSize;

    private readonly List<Finding> _findings = [];
    private readonly DosDisk _disk = volume.DosDisk;
    private readonly Ownership _ownership = volume.Ownership;

    public VerifyReport Run()
    {
        if (volume.Catalog.Fault is { } fault)
        {
            Add(Severity.Damage, "broken-catalog", fault, null, volume.Catalog.FaultAt);
        }

        foreach (SectorAddress address in volume.Catalog.Sectors.Append(Vtoc.Address).Where(_disk.Vtoc.IsFree).Take(1))
        {
            Add(Severity.Damage, "marked-free", $"{address} is part of the catalog, but is marked free", null, address);
        }

        HashSet<string> names = [];
        foreach (DosFile file in volume.LiveFiles)
        {
            CheckSectors(file);
            if ((names.Add(file.Label.Name) ? volume.NameWarning(file.Label.Name) : "DOS finds only an earlier file of this name")
                is { } warning)
            {
                Add(Severity.Oddity, "unusable-name", warning, file);
            }
        }

        CheckTheRest();
        return new VerifyReport(_findings);
    }

    private void CheckSectors(DosFile file)
    {
        if (file.Damage is { } damage)
        {
            Add(Severity.Damage, "broken-list", damage, file, file.Sectors.DamageAt);
            return;
        }

        Tally bad = default, shared = default, free = default;
        foreach (SectorAddress address in file.Sectors.All)
        {
            bad.Note(_disk.Sectors.Read(address, out _) != SectorStatus.Ok, address);
            shared.Note(_ownership.OwnersOf(address) > 1 && OtherOwner(address, file) is not null, address);
            free.Note(_disk.Vtoc.IsFree(address), address);
        }

        if (bad.Count > 0)
        {
            Add(Severity.Damage, "unreadable-sector", $"{bad}: {_disk.Sectors.Read(bad.First, out _).Describe()}", file,
                bad.First);
        }

        if (shared.Count > 0)
        {
            Add(Severity.Damage, "cross-link", $"{shared}: also belongs to {OtherOwner(shared.First, file)}", file, shared.First);
        }

        if (free.Count > 0)
        {
            Add(Severity.Damage, "marked-free", $"{free}: marked free, so DOS may overwrite it", file, free.First);
        }

        CheckLengths(file);
    }

    private void CheckLengths(DosFile file)
    {
        int count = file.Sectors.Count;
        if (file.StatedUnits == 1 && (count > 1 || file.HeaderSize > 0))
        {
            Add(Severity.Oddity, "never-closed", "the catalog gives it one sector, as for a file that was never closed", file,
                file.Sectors.Lists[0]);
        }
        else if (file.StatedUnits != count)
        {
            Add(Severity.Oddity, "sector-count", $"the catalog gives it {file.StatedUnits} sectors, but it has {count}", file,
                file.Sectors.Lists[0]);
        }

        // BSAVE and SAVE write one byte more than the length.
        if (file.StatedEnd is { } end && (end > file.Length || file.Length - end > SectorSize))
        {
            string message =
                $"its header says {end - file.HeaderSize} bytes, but its sectors hold {file.Length - file.HeaderSize}";
            Add(Severity.Oddity, "header-length", message, file, file.Sectors.Data[0]);
        }

        if (file.HasHoles && file.HeaderSize > 0)
        {
            Add(Severity.Oddity, "hole", "it has a hole, where DOS stops loading", file, file.Sectors.Lists[0]);
        }
    }

    // The lists of a damaged file name sectors at random, which is its fault and not its neighbours'.
    private string? OtherOwner(SectorAddress address, DosFile file) =>
        address == Vtoc.Address || volume.Catalog.Sectors.Contains(address) ? "the catalog"
        : volume.LiveFiles.Find(
            other => other != file && other.Damage is null
                && (other.Sectors.Lists.Contains(address) || other.Sectors.Data.Contains(address)))
            ?.DisplayName
        ?? (file.Sectors.All.Count(own => own == address) > 1 ? "another part of the same file" : null);

    private void CheckTheRest()
    {
        Tally unowned = default, bad = default, dos = default;
        for (int index = 0, sectors = _disk.Vtoc.Sectors; index < _disk.Vtoc.Tracks * sectors; index++)
        {
            var address = new SectorAddress(index / sectors, index % sectors);
            if (_ownership.OwnersOf(address) == 0)
            {
                bool isFree = _disk.Vtoc.IsFree(address);
                unowned.Note(!isFree && address.Track is >= Dos33FileSystem.BootTracks and not Vtoc.CatalogTrack, address);
                dos.Note(isFree && _ownership.IsUnprotected(address), address);
                bad.Note(_disk.Sectors.AssumedOrder is null ? IsBad(address) : !_disk.Sectors.CanHoldData(address), address);
            }
        }

        Report(unowned, "unowned", "marked used, but no file owns it");
        Report(dos, "system-marked-free", "holds boot code or another file system, but is marked free");
        Report(bad, "bad-sector", "cannot be read, but no file needs it");

        bool IsBad(SectorAddress address) =>
            _disk.Sectors.Read(address, out _) != SectorStatus.Ok && !_disk.Sectors.CanHoldData(address);
    }

    private void Report(Tally tally, string code, string fault)
    {
        if (tally.Count > 0)
        {
            Add(Severity.Oddity, code, $"{tally}: {fault}", null, tally.First);
        }
    }

    private void Add(Severity severity, string code, string message, DosFile? file, SectorAddress? sector = null) =>
        _findings.Add(new Finding(severity, code, message, file, sector));
}
