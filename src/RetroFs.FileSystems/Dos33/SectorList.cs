using System.Buffers.Binary;
using RetroFs.Disks;

namespace RetroFs.FileSystems.Dos33;

/// <summary>Where a file lies: its chain of track/sector lists, as far as it can be followed.</summary>
internal sealed class SectorList
{
    public const int Pairs = 122;

    /// <summary>A list gives the position of its first sector in 16 bits.</summary>
    public const int MostLists = ushort.MaxValue / Pairs + 1;

    private const int PositionOffset = 0x05, PairsOffset = 0x0C;

    public SectorList(DosDisk disk, SectorAddress first)
    {
        for (SectorAddress next = first; Damage is null && (next.Track != 0 || Lists.Count == 0);)
        {
            SectorStatus status = disk.Sectors.Read(next, out ReadOnlySpan<byte> list);
            Damage = next.Track == 0 || !disk.Has(next) ? $"its track/sector list is at {next}, where none can be"
                : Lists.Contains(next) || Lists.Count == MostLists ? $"its track/sector lists loop at {next}"
                : status != SectorStatus.Ok ? $"its track/sector list at {next} cannot be read: {status.Describe()}"
                : Add(disk, next, list);
            (DamageAt, next) = Damage is null ? ((SectorAddress?)null, Link.In(list)) : (next, next);
        }
    }

    private SectorList()
    {
    }

    /// <summary>The sectors of a heading.</summary>
    public static SectorList None { get; } = new();

    public List<SectorAddress> Lists { get; } = new(1);

    /// <summary>The data sectors up to the last. Track 0 is a hole.</summary>
    public List<SectorAddress> Data { get; } = [];

    public int Holes { get; private set; }

    public string? Damage { get; }

    public SectorAddress? DamageAt { get; }

    public int Count => Lists.Count + Data.Count - Holes;

    public IEnumerable<SectorAddress> All => Lists.Concat(Data.Where(address => address.Track != 0));

    /// <summary>The sector that a list names in one of its places. Track 0 is a hole.</summary>
    public static SectorAddress PairIn(ReadOnlySpan<byte> list, int pair) =>
        new(list[PairsOffset + 2 * pair], list[PairsOffset + 2 * pair + 1]);

    /// <summary>Fills in a list sector, leaving the bytes that DOS does not define.</summary>
    public static void Write(Span<byte> list, int number, SectorAddress next, ReadOnlySpan<SectorAddress> data)
    {
        Link.Set(list, next);
        BinaryPrimitives.WriteUInt16LittleEndian(list[PositionOffset..], (ushort)(number * Pairs));
        for (int pair = 0; pair < Pairs; pair++)
        {
            SectorAddress address = number * Pairs + pair < data.Length ? data[number * Pairs + pair] : default;
            (list[PairsOffset + 2 * pair], list[PairsOffset + 2 * pair + 1]) = ((byte)address.Track, (byte)address.Sector);
        }
    }

    // Positions come from the chain, since real disks have wrong ones in the list.
    private string? Add(DosDisk disk, SectorAddress at, ReadOnlySpan<byte> list)
    {
        ReadOnlySpan<byte> pairs = list[PairsOffset..];
        int used = pairs.LastIndexOfAnyExcept((byte)0) / 2 + 1, first = Lists.Count * Pairs;
        string? fault = null;
        Lists.Add(at);
        Data.EnsureCapacity(Data.Count + used);
        for (int pair = 0; pair < used; pair++)
        {
            SectorAddress address = PairIn(list, pair);
            if (address.Track == 0)
            {
                continue;
            }

            if (!disk.Has(address))
            {
                // The pairs after it are still the file's, and must not be given away.
                fault ??= $"its track/sector list at {at} names {address}, which is off the disk";
                continue;
            }

            for (; Data.Count < first + pair; Holes++)
            {
                Data.Add(default);
            }

            Data.Add(address);
        }

        return fault;
    }
}
