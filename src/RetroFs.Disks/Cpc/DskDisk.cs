using System.Buffers.Binary;
using static RetroFs.Disks.Cpc.DskLayout;

namespace RetroFs.Disks.Cpc;

/// <summary>A standard or extended DSK. A write changes a sector's 512 bytes and nothing else.</summary>
internal sealed class DskDisk : ICpcDisk
{
    private readonly ImageBytes _image;

    // Where each track block starts, and where the last one ends. Tracks go by position, whatever numbers they carry.
    private readonly int[] _starts;
    private readonly DskSector[]?[] _sectors;

    public DskDisk(ImageBytes image)
    {
        _image = image;
        ReadOnlySpan<byte> header = image.Length >= HeaderSize ? image.Read(0, HeaderSize) : throw Malformed("is cut short");
        (IsExtended, Tracks, Sides) = (DskLayout.IsExtended(header), header[DiscTracks], header[DiscSides]);
        if (Sides is < 1 or > 2 || (IsExtended && DiscTrackSizes + Tracks * Sides > HeaderSize))
        {
            throw Malformed($"claims {Tracks} tracks on {Sides} sides");
        }

        _sectors = new DskSector[Tracks * Sides][];
        _starts = new int[Tracks * Sides + 1];
        _starts[0] = HeaderSize;
        for (int index = 0; index < Tracks * Sides; index++)
        {
            int size = IsExtended
                ? header[DiscTrackSizes + index] * HeaderSize
                : BinaryPrimitives.ReadUInt16LittleEndian(header[DiscTrackSize..]);
            _starts[index + 1] = _starts[index] + size;
        }
    }

    public string Container => IsExtended ? "edsk" : "dsk";

    public bool IsExtended { get; }

    public int Tracks { get; }

    public int Sides { get; }

    public string? ReadOnlyReason => null;

    /// <summary>Whatever follows the last track.</summary>
    public ReadOnlySpan<byte> Tail => _image.All.Span[Math.Min(_starts[^1], _image.Length)..];

    public bool HasSector(SectorAddress address) => Find(address) is not null;

    public SectorStatus Read(SectorAddress address, out ReadOnlySpan<byte> data)
    {
        DskSector? sector = Find(address);
        SectorStatus status = sector?.StatusOn(address.Track) ?? SectorStatus.Absent;
        data = status == SectorStatus.Ok ? _image.Read(sector!.Value.Offset, ICpcDisk.SectorSize) : default;
        return status;
    }

    public bool CanHoldData(SectorAddress address) =>
        Find(address) is { IsOrdinary: true } sector && sector.StatusOn(address.Track) == SectorStatus.Ok;

    public void Write(SectorAddress address, ReadOnlySpan<byte> data)
    {
        if (this.NeedsWrite(address, data))
        {
            data.CopyTo(_image.Edit(Find(address)!.Value.Offset, ICpcDisk.SectorSize));
        }
    }

    public ReadOnlyMemory<byte> Seal() => _image.All;

    public Conversion ConvertTo(string extension) => extension is not ("dsk" or "edsk")
        ? throw new DiskException(
            DiskError.InvalidArgument, $"a .{extension} file cannot hold a CPC disc; use .dsk (standard) or .edsk (extended)")
        : extension == Container ? new Conversion(Seal().ToArray(), [])
        : DskConverter.Convert(this);

    /// <summary>A track's block as far as the file has it; empty for an unformatted track.</summary>
    public ReadOnlySpan<byte> Block(int index) =>
        _image.All.Span[Math.Min(_starts[index], _image.Length)..Math.Min(_starts[index + 1], _image.Length)];

    public DskSector[] Sectors(int index) =>
        _sectors[index] ??= ReadSectorList(_starts[index], Math.Min(_starts[index + 1], _image.Length));

    private static DiskException Malformed(string fault) =>
        new(DiskError.NotAnImage, $"a damaged CPC disc image: its header {fault}");

    private DskSector? Find(SectorAddress address)
    {
        DskSector? found = null;
        bool hasTrack = (uint)address.Track < Tracks && (uint)address.Side < Sides;
        foreach (DskSector sector in hasTrack ? Sectors(address.Track * Sides + address.Side) : [])
        {
            // An id may repeat, and the controller takes the one that matches in full.
            if (sector.Id == address.Sector && sector.Cylinder == address.Track && sector.SizeCode == SizeCode512)
            {
                return sector;
            }

            found ??= sector.Id == address.Sector ? sector : null;
        }

        return found;
    }

    private DskSector[] ReadSectorList(int start, int end)
    {
        ReadOnlySpan<byte> header = end - start >= HeaderSize ? _image.Read(start, HeaderSize) : default;
        if (!header.StartsWith(TrackSignature[..TrackSignatureLength])
            || SectorList + header[TrackSectors] * InfoSize > end - start)
        {
            return [];
        }

        var sectors = new DskSector[header[TrackSectors]];
        ReadOnlySpan<byte> list = _image.Read(start + SectorList, sectors.Length * InfoSize);
        for (int place = 0, offset = start + WholeHeaders(SectorList + list.Length); place < sectors.Length; place++)
        {
            ReadOnlySpan<byte> info = list.Slice(place * InfoSize, InfoSize);
            int length = IsExtended
                ? BinaryPrimitives.ReadUInt16LittleEndian(info[InfoLength..])
                : RoomFor(header[TrackSizeCode]);
            // In a standard DSK, room beyond a sector's own size is padding, and not a second reading.
            int held = Math.Clamp(end - offset, 0, IsExtended ? length : Math.Min(length, RoomFor(info[3])));
            sectors[place] = new DskSector(
                Cylinder: info[0], Id: info[2], SizeCode: info[3], Status1: info[4], Status2: info[5], Math.Min(offset, end),
                held);
            offset += length;
        }

        return sectors;
    }
}
