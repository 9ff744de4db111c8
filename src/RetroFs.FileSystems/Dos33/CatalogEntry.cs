using System.Buffers.Binary;
using RetroFs.Disks;

namespace RetroFs.FileSystems.Dos33;

/// <summary>A view over the 35 bytes of a catalog entry.</summary>
internal readonly ref struct CatalogEntry(Span<byte> bytes)
{
    public const int Size = 35, PerSector = 7, FirstOffset = 0x0B, NameLength = 30;
    public const byte NeverUsed = 0, Deleted = 0xFF;

    private const int TypeOffset = 0x02, NameOffset = 0x03, CountOffset = 0x21;
    private const byte HighBit = 0x80, Padding = ' ' | HighBit;

    private readonly Span<byte> _bytes = bytes;

    /// <summary>The track of the first list, or a mark.</summary>
    public byte Track => _bytes[0];

    /// <summary>Catalog editors hide a file with a track of $80 to $FE, which DOS neither lists nor reuses.</summary>
    public bool IsConcealed => Track is >= HighBit and not Deleted;

    /// <summary>A deleted entry keeps its track in the last byte of its name.</summary>
    public SectorAddress FirstList
    {
        get => new(Track == Deleted ? Name[^1] : Track & ~HighBit, _bytes[1]);
        set => (_bytes[0], _bytes[1]) = ((byte)value.Track, (byte)value.Sector);
    }

    public int SectorCount
    {
        get => BinaryPrimitives.ReadUInt16LittleEndian(_bytes[CountOffset..]);
        set => BinaryPrimitives.WriteUInt16LittleEndian(_bytes[CountOffset..], (ushort)value);
    }

    public FileLabel Label
    {
        get
        {
            ReadOnlySpan<byte> name = (Track == Deleted ? Name[..^1] : Name).TrimEnd(Padding);
            string text = string.Create(name.Length, name, static (characters, stored) =>
            {
                for (int place = 0; place < stored.Length; place++)
                {
                    characters[place] = (char)(stored[place] ^ HighBit);
                }
            });
            return new FileLabel(text, (byte)(_bytes[TypeOffset] & ~HighBit), IsLocked: _bytes[TypeOffset] >= HighBit);
        }

        set
        {
            _bytes[TypeOffset] = (byte)(value.Type | (value.IsLocked ? HighBit : 0));
            for (int place = 0; place < NameLength; place++)
            {
                Name[place] = place < value.Name.Length ? (byte)(value.Name[place] ^ HighBit) : Padding;
            }
        }
    }

    private Span<byte> Name => _bytes.Slice(NameOffset, NameLength);

    /// <summary>Sets the track to a mark, keeping the old one where DOS keeps it.</summary>
    public void Retire(byte mark) => (Name[^1], _bytes[0]) = (Track == Deleted ? Name[^1] : Track, mark);

    public void CopyFrom(ReadOnlySpan<byte> other) => other.CopyTo(_bytes);

    public void Undelete() => (_bytes[0], Name[^1]) = (Name[^1], Padding);
}
