using RetroFs.Disks;
using RetroFs.Disks.Cpc;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>Tells a disc's format by its sector ids, and formats new discs.</summary>
internal sealed class AmsdosFileSystem : IFileSystem
{
    // CP/M 3 gives the user bytes up to this one to passwords, the label and dates.
    private const int LastKnownUser = 0x21, SeveralEntries = 3;

    public IReadOnlyList<string> FormatNames => [.. Creatable.Select(format => format.Name)];

    private static DiscFormat[] Creatable => [DiscFormat.Data, DiscFormat.System, DiscFormat.Ibm];

    public IVolume? Open(IReadOnlyList<IDisk> readings, VolumeOptions options)
    {
        if (readings[0] is not ICpcDisk disk)
        {
            return null;
        }

        var volume = new AmsdosVolume(
            new DiscDirectory(disk, Detect(disk) ?? throw NoDirectory("its sectors belong to no AMSDOS format")));
        int strange = 0;
        for (int slot = 0; slot < volume.Layout.Entries; slot++)
        {
            strange += volume.Directory[slot].User is > LastKnownUser and not DirectoryEntry.Unused ? 1 : 0;
        }

        // The right ids do not prove that there is a directory.
        return (strange < SeveralEntries && volume.Directory.Fault is null)
            || volume.LiveFiles.Exists(file => IsSound(volume, file))
            ? volume
            : throw NoDirectory(volume.Directory.Fault ?? "other data lies where the directory would be");
    }

    public byte[] Format(FormatRequest request)
    {
        DiscFormat format = Array.Find(Creatable, candidate => candidate.Name == request.Format)!;
        string? mistake = request.Extension is not ("dsk" or "edsk") ? "a CPC disc image is a .dsk file"
            : request.Volume is not null ? "a CPC disc has no volume number"
            : request.BootFrom is null ? null
            : format.Reserved == 0 ? "a DATA disc has no boot tracks; use cpc-system"
            : request.BootFrom.Format != format.Name
                ? $"the disc to boot from must be {format.Name} too, but is {request.BootFrom.Format}"
            : null;
        ICpcDisk disk = mistake is null
            ? CpcImages.CreateBlank(format.Tracks, format.Sides, format.TrackOrder)
            : throw new DiskException(DiskError.InvalidArgument, mistake);
        for (int sector = -format.Reserved * format.Sectors; sector < 0 && request.BootFrom is { } source; sector++)
        {
            disk.Write(format.AddressOf(sector), source.Disk.Require(format.AddressOf(sector)));
        }

        return disk.Seal().ToArray();
    }

    private static DiskException NoDirectory(string reason) =>
        new(DiskError.NotAnImage, $"a CPC disc without an AMSDOS directory, such as a self-booting game: {reason}");

    private static bool IsSound(AmsdosVolume volume, AmsdosFile file) =>
        file is { Damage: null, Length: > 0 }
        && Enumerable.Range(0, file.SectorCount)
            .All(sector => volume.Disk.Read(file.AddressOf(sector), out _) == SectorStatus.Ok);

    private static DiscFormat? Detect(ICpcDisk disk)
    {
        // AMSDOS takes no notice of how many tracks and sides there are.
        if (HasDirectory(DiscFormat.Data) || HasDirectory(DiscFormat.System))
        {
            return HasDirectory(DiscFormat.Data) ? DiscFormat.Data : DiscFormat.System;
        }

        return Array.Find(DiscFormat.Extended, format => HasWholeTrack(format) && disk.Sides >= format.Sides)
            ?? (!HasWholeTrack(DiscFormat.Plus3) ? null : DetectNumberedFromOne(disk))
            ?? (HasDirectory(DiscFormat.Ibm) ? DiscFormat.Ibm : null);

        bool HasDirectory(DiscFormat format) => disk.HasSector(format.AddressOf(0));

        bool HasWholeTrack(DiscFormat format) =>
            Enumerable.Range(0, format.Sectors).All(sector => disk.HasSector(new SectorAddress(0, format.FirstId + sector)));
    }

    /// <summary>A +3 or PCW disc may describe itself in its first sector.</summary>
    private static DiscFormat? DetectNumberedFromOne(ICpcDisk disk)
    {
        bool isLarge = disk.Sides == 2 && disk.Tracks > 45;
        _ = disk.Read(new SectorAddress(0, 1), out ReadOnlySpan<byte> boot);
        if (boot is [<= 3, var sides, > 0 and var tracks, >= 8 and <= 10 and var sectors, 2, <= 4 and var reserved,
            >= 3 and <= 4 and var shift, > 0 and <= 8 and var directory, ..]
            && (sides & 3) < 3)
        {
            int blockSize = AmsdosVolume.RecordSize << shift;
            DiscFormat stated = ((sides & 3) == 0 ? DiscFormat.Plus3 : DiscFormat.Pcw720) with
            {
                Tracks = tracks,
                Sectors = sectors,
                Reserved = reserved,
                BlockSize = blockSize,
                Entries = directory * blockSize / DirectoryEntry.Size,
                IsOutAndBack = (sides & 3) == 2,
            };
            // An entry's 16 bytes of block numbers must cover a whole number of extents.
            int span = blockSize * (stated.HasWideNumbers ? 8 : 16) / DiscFormat.ExtentSize;
            return span > 0 && stated.Blocks > directory ? stated with { EntrySpan = span } : null;
        }

        return isLarge ? DiscFormat.RomdosD1
            : boot.Length > 0 && !boot[..10].ContainsAnyExcept(DirectoryEntry.Unused) ? DiscFormat.Plus3
            : null;
    }
}
