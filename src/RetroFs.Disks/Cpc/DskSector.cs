namespace RetroFs.Disks.Cpc;

/// <summary>A sector's id, the controller's status when it was dumped, and where its bytes lie.</summary>
/// <param name="Length">The bytes that the image really holds.</param>
internal readonly record struct DskSector(
    byte Cylinder, byte Id, byte SizeCode, byte Status1, byte Status2, int Offset, int Length)
{
    private const byte CrcError = 0x20, NotFound = 0x04, NoMark = 0x01, DeletedData = 0x40;

    /// <summary>A weak sector is stored as several readings, and a deleted-data mark is copy protection.</summary>
    public bool IsOrdinary =>
        (Status2 & DeletedData) == 0 && (Length == ICpcDisk.SectorSize || Length % ICpcDisk.SectorSize != 0);

    // The controller compares the whole id. Bit 7 of ST1, which dumpers leave on good sectors, means nothing.
    public SectorStatus StatusOn(int track) =>
        Cylinder != track ? SectorStatus.WrongTrack
        : SizeCode != DskLayout.SizeCode512 || (Status1 & NotFound) != 0 ? SectorStatus.NoAddressField
        : (Status2 & CrcError) != 0 ? SectorStatus.BadDataChecksum
        : (Status1 & CrcError) != 0 ? SectorStatus.BadAddressChecksum
        : (Status2 & NoMark) != 0 ? SectorStatus.NoDataField
        : (Status1 & NoMark) != 0 ? SectorStatus.NoAddressField
        : Length < ICpcDisk.SectorSize ? SectorStatus.Absent
        : SectorStatus.Ok;
}
