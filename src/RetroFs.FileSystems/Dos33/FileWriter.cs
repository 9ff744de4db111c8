using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>Writes one file's sectors and lists, taking new sectors in DOS's own order.</summary>
internal sealed class FileWriter(DosDisk disk, Ownership ownership)
{
    private const int SectorSize = IAppleDisk.SectorSize;

    // The old file's sectors that are not needed in their old place.
    private readonly Queue<SectorAddress> _spare = [];

    // Every file, and every one that grows, starts on the next track.
    private int? _track;

    public static int SectorsIn(FileContent content) => (content.Bytes.Length + SectorSize - 1) / SectorSize;

    public static int ListsIn(FileContent content) => Math.Max((SectorsIn(content) + SectorList.Pairs - 1) / SectorList.Pairs, 1);

    public static bool IsHole(FileContent content, int index) =>
        (content.Holes?.Contains(index) ?? content.IsSparse)
        && index < SectorsIn(content) - 1 && !Piece(content, index).ContainsAnyExcept((byte)0);

    public static int Measure(FileContent content) =>
        ListsIn(content) + (content.IsSparse || content.Holes is not null
            ? Enumerable.Range(0, SectorsIn(content)).Count(index => !IsHole(content, index)) : SectorsIn(content));

    /// <summary>Returns the first list. The bitmap is changed but not yet written.</summary>
    public SectorAddress Write(FileContent content, DosFile? old)
    {
        var lists = new SectorAddress[ListsIn(content)];
        var data = new SectorAddress[SectorsIn(content)];
        if (old is not null)
        {
            Keep(old, old.Sectors.Lists, lists, _ => true);
            Keep(old, old.Sectors.Data, data, index => !IsHole(content, index));
        }

        bool[] isOldList = Array.ConvertAll(lists, address => address.Track != 0);
        Span<byte> sector = stackalloc byte[SectorSize];
        for (int index = 0; index < Math.Max(data.Length, 1); index++)
        {
            // A list is taken just before the first sector that it names.
            Place(ref lists[index / SectorList.Pairs]);
            if (index < data.Length && !IsHole(content, index))
            {
                sector.Clear();
                Piece(content, index).CopyTo(sector);
                disk.Sectors.Write(Place(ref data[index]), sector);
            }
        }

        for (int number = 0; number < lists.Length; number++)
        {
            sector.Clear();
            (isOldList[number] ? disk.Sectors.Require(lists[number]) : default).CopyTo(sector);
            SectorList.Write(sector, number, number + 1 < lists.Length ? lists[number + 1] : default, data);
            disk.Sectors.Write(lists[number], sector);
        }

        if (old is not null)
        {
            Release(old, except: [.. lists, .. data]);
        }

        return lists[0];
    }

    /// <summary>
    /// Frees a file's sectors, but for those that something else owns too. A damaged file's may be anything's, and stay.
    /// </summary>
    public void Release(DosFile file, HashSet<SectorAddress>? except = null)
    {
        // A list that is left to a heading still names them all.
        if (ownership.IsNamedByHeading(file.FirstList) && except?.Contains(file.FirstList) != true)
        {
            return;
        }

        foreach ((SectorAddress address, int claims) in file.Damage is null ? file.Sectors.All.CountBy(address => address) : [])
        {
            if (ownership.OwnersOf(address) == claims && !ownership.IsNamedByHeading(address)
                && except?.Contains(address) != true)
            {
                disk.Vtoc.SetFree(address, true);
            }
        }
    }

    private static ReadOnlySpan<byte> Piece(FileContent content, int index) =>
        content.Bytes.Span[(index * SectorSize)..Math.Min((index + 1) * SectorSize, content.Bytes.Length)];

    private void Keep(DosFile old, List<SectorAddress> before, SectorAddress[] after, Func<int, bool> isNeeded)
    {
        for (int index = 0; index < before.Count; index++)
        {
            if (!ownership.IsReusable(old, before[index]))
            {
                continue;
            }

            if (index < after.Length && isNeeded(index))
            {
                after[index] = before[index];
            }
            else
            {
                _spare.Enqueue(before[index]);
            }
        }
    }

    private SectorAddress Place(ref SectorAddress address)
    {
        address = address.Track != 0 ? address : _spare.TryDequeue(out SectorAddress spare) ? spare : Allocate();
        disk.Vtoc.SetFree(address, false);
        return address;
    }

    /// <summary>
    /// Outward from the catalog to the last track, then inward from it to track 1, each from its highest sector down.
    /// </summary>
    private SectorAddress Allocate()
    {
        Vtoc vtoc = disk.Vtoc;
        for (int steps = 0; steps <= 3 * vtoc.Tracks; steps++)
        {
            for (int sector = vtoc.Sectors - 1; _track is { } current && sector >= 0; sector--)
            {
                if (ownership.IsAllocatable(new SectorAddress(current, sector)))
                {
                    return new SectorAddress(current, sector);
                }
            }

            int next = vtoc.Cursor.Track + vtoc.Cursor.Direction;
            vtoc.Cursor = next >= vtoc.Tracks ? (Vtoc.CatalogTrack - 1, -1)
                : next <= 0 ? (Vtoc.CatalogTrack + 1, 1)
                : (next, vtoc.Cursor.Direction);
            _track = vtoc.Cursor.Track;
        }

        throw new DiskException(DiskError.DiskFull, "the disk is full");
    }
}
