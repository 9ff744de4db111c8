using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>Follows a file's lists past the places that make no sense, for as long as they still look like lists.</summary>
internal static class DosSalvage
{
    private const int SectorSize = IAppleDisk.SectorSize;

    // With more places that are off the disk, a list was overwritten, and the rest name sectors at random.
    private const int MostStrayPairs = 3;

    public static Salvage Of(DosFile file, DosDisk disk)
    {
        List<SectorAddress> data = [];
        string? lostEnd = Follow(file.FirstList, disk, data);
        int sectors = data.FindLastIndex(address => address.Track != 0) + 1;
        return Salvage.Collect(sectors * SectorSize, SectorSize, Read, lostEnd);

        void Read(int offset, Span<byte> piece)
        {
            SectorAddress address = data[offset / SectorSize];
            if (address.Track == 0)
            {
                return;
            }

            if (!disk.Has(address))
            {
                throw new DiskException(DiskError.Damaged, $"its track/sector list names {address}, which is off the disk");
            }

            disk.Sectors.Require(address).CopyTo(piece);
        }
    }

    /// <summary>Collects the places that the lists name. Returns why they end early, or null.</summary>
    private static string? Follow(SectorAddress first, DosDisk disk, List<SectorAddress> data)
    {
        HashSet<SectorAddress> seen = [];
        SectorAddress next = first;
        do
        {
            if (next.Track == 0 || !disk.Has(next) || !seen.Add(next) || seen.Count > SectorList.MostLists)
            {
                return $"its next track/sector list is said to be at {next}, where it cannot be";
            }

            if (disk.Sectors.Read(next, out ReadOnlySpan<byte> list) is not SectorStatus.Ok and var fault)
            {
                return $"its track/sector list at {next} cannot be read: {fault.Describe()}";
            }

            var pairs = new SectorAddress[SectorList.Pairs];
            for (int pair = 0; pair < pairs.Length; pair++)
            {
                pairs[pair] = SectorList.PairIn(list, pair);
            }

            if (pairs.Count(address => address.Track != 0 && !disk.Has(address)) > MostStrayPairs)
            {
                // A list that only ends in junk still starts as one does.
                bool startsWell = Link.In(list) == default || disk.Has(Link.In(list));
                data.AddRange(pairs.TakeWhile(address => startsWell && address.Track != 0 && disk.Has(address)));
                return $"its track/sector list at {next} is overwritten";
            }

            data.AddRange(pairs);
            next = Link.In(list);
        }
        while (next.Track != 0);
        return null;
    }
}
