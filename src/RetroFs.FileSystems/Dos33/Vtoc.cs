using System.Buffers.Binary;
using System.Numerics;
using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>A copy of the volume table of contents, whose other bytes survive.</summary>
internal sealed class Vtoc(byte[] bytes)
{
    public const int CatalogTrack = 17;

    public static readonly SectorAddress Address = new(CatalogTrack, 0);

    private const int VersionOffset = 0x03, VolumeOffset = 0x06, PairsOffset = 0x27, LastTrackOffset = 0x30;
    private const int DirectionOffset = 0x31;
    private const int TracksOffset = 0x34, SectorsOffset = 0x35, SectorSizeHighOffset = 0x37, BitmapOffset = 0x38;

    // The bitmap has room for 50 tracks of four bytes, or 100 of two.
    private const int MostWideTracks = 50, MostTracks = 100;

    public ReadOnlySpan<byte> Bytes => bytes;

    public SectorAddress FirstCatalogSector => Link.In(bytes);

    public int Volume => bytes[VolumeOffset];

    public int Tracks => bytes[TracksOffset];

    public int Sectors => bytes[SectorsOffset];

    /// <summary>The track that was last taken for a file, and the way to the next.</summary>
    public (int Track, int Direction) Cursor
    {
        get => (bytes[LastTrackOffset], bytes[DirectionOffset] < 0x80 ? 1 : -1);
        set => (bytes[LastTrackOffset], bytes[DirectionOffset]) = ((byte)value.Track, (byte)value.Direction);
    }

    /// <summary>Real disks have nonsense in every other field, so only the geometry is trusted.</summary>
    public static Vtoc? Read(IAppleDisk disk) =>
        disk.Read(Address, out ReadOnlySpan<byte> data) == SectorStatus.Ok
        && data[PairsOffset] == SectorList.Pairs && data[SectorsOffset] == disk.SectorsPerTrack
        && data[TracksOffset] > CatalogTrack && data[TracksOffset] <= (disk.SectorsPerTrack > 16 ? MostWideTracks : MostTracks)
            ? new Vtoc([.. data])
            : null;

    /// <summary>As INIT leaves it, but with every sector in use.</summary>
    public static Vtoc Create(int tracks, int sectors, int volume)
    {
        byte[] bytes = new byte[IAppleDisk.SectorSize];
        Link.Set(bytes, new SectorAddress(CatalogTrack, sectors - 1));
        (bytes[0], bytes[VersionOffset], bytes[VolumeOffset], bytes[PairsOffset]) = (4, 3, (byte)volume, SectorList.Pairs);
        (bytes[TracksOffset], bytes[SectorsOffset], bytes[SectorSizeHighOffset]) =
            ((byte)Math.Min(tracks, MostWideTracks), (byte)sectors, 1);
        return new Vtoc(bytes) { Cursor = (CatalogTrack, 1) };
    }

    public bool IsFree(SectorAddress address) => address.Track < Tracks && (bytes[ByteOf(address)] & MaskOf(address)) != 0;

    public void SetFree(SectorAddress address, bool isFree)
    {
        if (address.Track < Tracks)
        {
            bytes[ByteOf(address)] = (byte)(bytes[ByteOf(address)] & ~MaskOf(address) | (isFree ? MaskOf(address) : 0));
        }
    }

    public int CountFree()
    {
        int count = 0;
        for (int track = 0; track < Tracks; track++)
        {
            ReadOnlySpan<byte> row = bytes.AsSpan(ByteOf(new SectorAddress(track, Sectors - 1)));
            uint bits = Sectors > 16 ? BinaryPrimitives.ReadUInt32BigEndian(row) : (uint)(row[0] << 24 | row[1] << 16);
            count += BitOperations.PopCount(bits >> 32 - Sectors);
        }

        return count;
    }

    // A track's bits run from its highest sector down.
    private int ByteOf(SectorAddress address) =>
        BitmapOffset + address.Track * (Tracks > MostWideTracks ? 2 : 4) + (Sectors - 1 - address.Sector) / 8;

    private int MaskOf(SectorAddress address) => 0x80 >> (Sectors - 1 - address.Sector) % 8;
}

/// <summary>
/// The VTOC, catalog sectors and track/sector lists all link onward in the same two bytes. Track 0 means "none".
/// </summary>
internal static class Link
{
    private const int Offset = 1;

    public static SectorAddress In(ReadOnlySpan<byte> sector) => new(sector[Offset], sector[Offset + 1]);

    public static void Set(Span<byte> sector, SectorAddress next) =>
        (sector[Offset], sector[Offset + 1]) = ((byte)next.Track, (byte)next.Sector);
}
