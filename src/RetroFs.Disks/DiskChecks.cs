namespace RetroFs.Disks;

public static class DiskChecks
{
    /// <summary>A sector's data, or Damaged with the track, the sector and the fault.</summary>
    public static ReadOnlySpan<byte> Require(this IDisk disk, SectorAddress address) =>
        disk.Read(address, out ReadOnlySpan<byte> data) is var status && status == SectorStatus.Ok
            ? data
            : throw new DiskException(DiskError.Damaged, $"{address}: {status.Describe()}");

    /// <summary>False when the sector holds this data already. Throws if it must not be written.</summary>
    internal static bool NeedsWrite(this IDisk disk, SectorAddress address, ReadOnlySpan<byte> data)
    {
        if (DumpFiller.Fills(data))
        {
            throw new DiskException(
                DiskError.InvalidContent, "it has a sector of a dump's BAD SECTOR filler, and would read back as damaged");
        }

        SectorStatus status = disk.Read(address, out ReadOnlySpan<byte> present);
        return status == SectorStatus.Ok && present.SequenceEqual(data) ? false
            : disk.ReadOnlyReason is { } reason
                ? throw new DiskException(DiskError.ReadOnly, $"{address}: {SectorStatus.WriteProtected.Describe()}: {reason}")
            : disk.CanHoldData(address) ? true
            : throw new DiskException(
                DiskError.Damaged,
                $"{address} cannot be written: {(status == SectorStatus.Ok ? "it is not ordinary" : status.Describe())}");
    }
}
