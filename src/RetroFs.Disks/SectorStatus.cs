namespace RetroFs.Disks;

/// <summary>The outcome of reading or writing one sector.</summary>
public enum SectorStatus
{
    Ok,
    /// <summary>The image has no such track or sector, or ends before it.</summary>
    Absent,
    NoAddressField,
    NoDataField,
    BadAddressChecksum,
    BadDataChecksum,
    BadEpilogue,
    WrongTrack,
    WriteProtected,
    /// <summary>It holds <see cref="DumpFiller"/>. New data may replace that.</summary>
    Filler,
}

public static class SectorStatusText
{
    public static string Describe(this SectorStatus status) => status switch
    {
        SectorStatus.Ok => "readable",
        SectorStatus.Absent => "not in the image",
        SectorStatus.NoAddressField => "no address field",
        SectorStatus.NoDataField => "no data field",
        SectorStatus.BadAddressChecksum => "bad address checksum",
        SectorStatus.BadDataChecksum => "bad data checksum",
        SectorStatus.BadEpilogue => "bad epilogue",
        SectorStatus.WrongTrack => "the address field names the wrong track",
        SectorStatus.WriteProtected => "write-protected",
        SectorStatus.Filler => "lost when the disk was dumped (it holds BAD SECTOR filler)",
        _ => throw new ArgumentOutOfRangeException(nameof(status)),
    };
}
