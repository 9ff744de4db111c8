using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

internal sealed class DosVerifier(Dos33Volume volume)
{
    private const int SectorSize = IAppleDisk.SectorSize;

    private readonly Findings _findings = new();
    private readonly DosDisk _disk = volume.DosDisk;
    private readonly Ownership _ownership = volume.Ownership;

    public VerifyReport Run()
    {
        if (volume.Catalog.Fault is { } fault)
        {
            _findings.Add(Severity.Damage, "broken-catalog", fault, null, volume.Catalog.FaultAt);
        }

        foreach (SectorAddress address in volume.Catalog.Sectors.Append(Vtoc.Address).Where(_disk.Vtoc.IsFree).Take(1))
        {
            _findings.Add(Severity.Damage, "marked-free", $"{address} is part of the catalog, but is marked free", null, address);
        }

        HashSet<string> names = [];
        foreach (DosFile file in volume.LiveFiles.Where(file => !file.IsHeading))
        {
            CheckSectors(file);
            if ((names.Add(file.Label.Name) ? volume.NameWarning(file.Label.Name) : "DOS finds only an earlier file of this name")
                is { } warning)
            {
                _findings.Add(Severity.Oddity, "unusable-name", warning, file);
            }
        }

        CheckTheRest();
        return _findings.Report;
    }

    private void CheckSectors(DosFile file)
    {
        if (file.Damage is { } damage)
        {
            _findings.Add(Severity.Damage, "broken-list", damage, file, file.Sectors.DamageAt);
            return;
        }

        Tally bad = default, shared = default, free = default;
        string? sharer = null;
        foreach (SectorAddress address in file.Sectors.All)
        {
            string? other = _ownership.OwnersOf(address) > 1 ? OtherOwner(address, file) : null;
            bad.Note(_disk.Sectors.Read(address, out _) != SectorStatus.Ok, address);
            shared.Note(other is not null, address);
            free.Note(_disk.Vtoc.IsFree(address), address);
            sharer ??= other;
        }

        _findings.AddSectorFaults(_disk.Sectors, file, bad, shared, sharer);
        _findings.Add(Severity.Damage, "marked-free", free, "marked free, so DOS may overwrite it", file);
        CheckLengths(file);
    }

    private void CheckLengths(DosFile file)
    {
        int count = file.Sectors.Count;
        if (file.WasNeverClosed)
        {
            _findings.Add(Severity.Oddity, "never-closed", "the catalog gives it one sector, as for a file that was never closed",
                file, file.Sectors.Lists[0]);
        }
        else if (file.StatedUnits != count)
        {
            _findings.Add(Severity.Oddity, "sector-count", $"the catalog gives it {file.StatedUnits} sectors, but it has {count}",
                file, file.Sectors.Lists[0]);
        }

        // BSAVE and SAVE write one byte more than the length.
        if (file.StatedEnd is { } end && (end > file.Length || file.Length - end > SectorSize))
        {
            string message =
                $"its header says {end - file.HeaderSize} bytes, but its sectors hold {file.Length - file.HeaderSize}";
            _findings.Add(Severity.Oddity, "header-length", message, file, file.Sectors.Data[0]);
        }

        if (file.HasHoles && file.HeaderSize > 0)
        {
            _findings.Add(Severity.Oddity, "hole", "it has a hole, where DOS stops loading", file, file.Sectors.Lists[0]);
        }
    }

    // The lists of a damaged file name sectors at random, which is its fault and not its neighbours'.
    private string? OtherOwner(SectorAddress address, DosFile file) =>
        address == Vtoc.Address || volume.Catalog.Sectors.Contains(address) ? "the catalog"
        : volume.LiveFiles.Find(other => other != file && other.Damage is null
                && (other.Sectors.Lists.Contains(address) || other.Sectors.Data.Contains(address)))?.DisplayName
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
                bool isForFiles = address.Track is >= Dos33FileSystem.BootTracks and not Vtoc.CatalogTrack;
                unowned.Note(!isFree && isForFiles && !_ownership.IsNamedByHeading(address), address);
                dos.Note(isFree && _ownership.IsUnprotected(address), address);
                // A flat image is read page by page, and what its free sectors hold does not matter.
                bool isWorthReading = !isFree || _disk.Sectors.AssumedOrder is null;
                bad.Note(isWorthReading ? volume.IsBad(address) : !_disk.Sectors.CanHoldData(address), address);
            }
        }

        _findings.Add(Severity.Oddity, "unowned", unowned, "marked used, but no file owns it");
        _findings.Add(Severity.Oddity, "system-marked-free", dos, "holds boot code or another file system, but is marked free");
        _findings.Add(Severity.Oddity, "bad-sector", bad, "cannot be read, but no file needs it");
    }
}
