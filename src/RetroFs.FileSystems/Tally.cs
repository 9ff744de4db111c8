using RetroFs.Disks;

namespace RetroFs.FileSystems;

/// <summary>Sectors that share one fault, which is reported once.</summary>
internal struct Tally
{
    public int Count { get; private set; }

    public SectorAddress First { get; private set; }

    public void Note(bool hasFault, SectorAddress address)
    {
        if (hasFault && Count++ == 0)
        {
            First = address;
        }
    }

    public override readonly string ToString() => Count == 1 ? First.ToString() : $"{First} (and {Count - 1} more)";
}
