using System.Buffers.Binary;
using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

internal sealed class DosFile(DosDisk disk, int slot, CatalogEntry entry) : StoredFile
{
    private const int SectorSize = IAppleDisk.SectorSize;

    private readonly SectorAddress _firstList = entry.FirstList;

    public override int Slot => slot;

    public override FileLabel Label { get; } = entry.Label;

    // Stored as $00 to $3F a character shows inverse, and as $40 to $7F flashing, from a set of 64 that starts at "@".
    public override string DisplayName => !Label.Name.AsSpan().ContainsAnyExceptInRange(' ', '~') ? Label.Name
        : string.Concat(
            Label.Name.Select(code => code < 0x80 ? ControlPictures.Show(code) : (char)((code & 0x3F ^ 0x20) + 0x20)));

    public override int StatedUnits { get; } = entry.SectorCount;

    public override string? Damage => Sectors.Damage;

    public override int Length => Sectors.Data.Count * SectorSize;

    public override bool HasHoles => Sectors.Holes > 0;

    public bool IsConcealed { get; } = entry.IsConcealed;

    public bool IsDeleted { get; } = entry.Track == CatalogEntry.Deleted;

    public SectorList Sectors => field ??= disk.ListAt(_firstList);

    /// <summary>Whether its lists make sense and add up to the catalog's count, whose high byte may be junk.</summary>
    public bool IsWhole => Damage is null && (byte)Sectors.Count == (byte)StatedUnits;

    /// <summary>The bytes of header before the data of an A, I or B file, else 0.</summary>
    public int HeaderSize => DosFileTypes.Of(Label.Type) switch
    {
        DosFileType.Applesoft or DosFileType.IntegerBasic => 2,
        DosFileType.Binary => 4,
        _ => 0,
    };

    /// <summary>Where its header says that it ends, header included. Null if it has none that can be read.</summary>
    public int? StatedEnd =>
        HeaderSize > 0 && Sectors.Data is [{ Track: > 0 } first, ..]
            && disk.Sectors.Read(first, out ReadOnlySpan<byte> data) == SectorStatus.Ok
            ? HeaderSize + BinaryPrimitives.ReadUInt16LittleEndian(data[(HeaderSize - sizeof(ushort))..])
            : null;

    public override FileContent ReadContent() => base.ReadContent() with
    {
        Holes = Enumerable.Range(0, Sectors.Data.Count).Where(index => Sectors.Data[index].Track == 0).ToHashSet(),
    };

    public override void Read(int offset, Span<byte> destination)
    {
        List<SectorAddress> data = Damage is null ? Sectors.Data : throw new DiskException(DiskError.Damaged, Damage);
        while (!destination.IsEmpty)
        {
            (int index, int start) = Math.DivRem(offset, SectorSize);
            Span<byte> piece = destination[..Math.Min(destination.Length, SectorSize - start)];
            if (data[index].Track == 0)
            {
                piece.Clear();
            }
            else
            {
                disk.Sectors.Require(data[index]).Slice(start, piece.Length).CopyTo(piece);
            }

            offset += piece.Length;
            destination = destination[piece.Length..];
        }
    }
}
