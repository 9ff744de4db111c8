using System.Runtime.InteropServices;
using RetroFs.Disks;

namespace RetroFs.FileSystems.Cpm;

/// <summary>A copy of the directory. The entries of a sector that cannot be read look unused.</summary>
internal sealed class CpmDirectory
{
    private readonly byte[] _bytes;

    public CpmDirectory(IDisk disk, CpmFormat format)
    {
        (Disk, Format) = (disk, format);
        _bytes = new byte[format.Entries * DirectoryEntry.Size];
        _bytes.AsSpan().Fill(DirectoryEntry.Unused);
        for (int sector = 0; sector < Sectors; sector++)
        {
            if (disk.Read(format.AddressOf(sector), out ReadOnlySpan<byte> data) is not SectorStatus.Ok and var status)
            {
                FaultAt ??= format.AddressOf(sector);
                Fault ??= $"the directory cannot be read at {FaultAt}: {status.Describe()}";
            }

            data.CopyTo(BytesOf(sector));
        }
    }

    public IDisk Disk { get; }

    public CpmFormat Format { get; }

    public string? Fault { get; }

    public SectorAddress? FaultAt { get; }

    public int Sectors => _bytes.Length / Format.SectorSize;

    public IEnumerable<DirectoryEntry> Entries => Enumerable.Range(0, Format.Entries).Select(slot => this[slot]);

    public DirectoryEntry this[int slot] => new(_bytes, slot, Format);

    /// <summary>The sector that holds an entry.</summary>
    public SectorAddress AddressOf(int slot) => Format.AddressOf(slot * DirectoryEntry.Size / Format.SectorSize);

    /// <summary>Whether a sector of the disk reads, and holds only what formatting left.</summary>
    public bool IsUnwritten(SectorAddress address) =>
        Disk.Read(address, out ReadOnlySpan<byte> data) == SectorStatus.Ok && !data.ContainsAnyExcept(DirectoryEntry.Unused);

    /// <summary>Whether a sector of the disk holds more than a filler of one byte, whichever that is.</summary>
    public bool HoldsData(SectorAddress address) =>
        Disk.Read(address, out ReadOnlySpan<byte> data) == SectorStatus.Ok && data.ContainsAnyExcept(data[0]);

    public bool IsFollowedByData() =>
        Enumerable.Range(Sectors, Format.Blocks * Format.SectorsPerBlock - Sectors)
            .Any(sector => HoldsData(Format.AddressOf(sector)));

    /// <summary>The files of a range of user bytes: all the entries of one user and name, wherever they lie.</summary>
    public List<CpmFile> Files(int firstUser, int lastUser)
    {
        Dictionary<(int, string), List<DirectoryEntry>> files = [];
        for (int slot = 0; slot < Format.Entries; slot++)
        {
            DirectoryEntry entry = this[slot];
            if (entry.User >= firstUser && entry.User <= lastUser && entry.User != DirectoryEntry.Unused)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(files, (entry.User, entry.Label.Name), out _) ??= new(1)).Add(entry);
            }
        }

        List<CpmFile> list = new(files.Count);
        foreach (List<DirectoryEntry> entries in files.Values)
        {
            list.Add(new CpmFile(this, entries));
        }

        return list;
    }

    public void Save()
    {
        for (int sector = 0; sector < Sectors; sector++)
        {
            Disk.Write(Format.AddressOf(sector), BytesOf(sector));
        }
    }

    private Span<byte> BytesOf(int sector) => _bytes.AsSpan(sector * Format.SectorSize, Format.SectorSize);
}
