using System.Runtime.InteropServices;
using RetroFs.Disks;
using RetroFs.Disks.Cpc;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>A copy of the directory. The entries of a sector that cannot be read look unused.</summary>
internal sealed class DiscDirectory
{
    private const int SectorSize = ICpcDisk.SectorSize, EntriesPerSector = SectorSize / DirectoryEntry.Size;

    private readonly byte[] _bytes;

    public DiscDirectory(ICpcDisk disk, DiscFormat format)
    {
        (Disk, Format) = (disk, format);
        _bytes = new byte[format.Entries * DirectoryEntry.Size];
        _bytes.AsSpan().Fill(DirectoryEntry.Unused);
        for (int sector = 0; sector < _bytes.Length / SectorSize; sector++)
        {
            if (disk.Read(format.AddressOf(sector), out ReadOnlySpan<byte> data) is not SectorStatus.Ok and var status)
            {
                FaultAt ??= format.AddressOf(sector);
                Fault ??= $"the directory cannot be read at {FaultAt}: {status.Describe()}";
            }

            data.CopyTo(_bytes.AsSpan(sector * SectorSize));
        }
    }

    public ICpcDisk Disk { get; }

    public DiscFormat Format { get; }

    public string? Fault { get; }

    public SectorAddress? FaultAt { get; }

    public IEnumerable<DirectoryEntry> Entries => Enumerable.Range(0, Format.Entries).Select(slot => this[slot]);

    public DirectoryEntry this[int slot] => new(_bytes, slot, Format);

    public static int SectorOf(int slot) => slot / EntriesPerSector;

    /// <summary>The files of a range of user bytes: all the entries of one user and name, wherever they lie.</summary>
    public List<AmsdosFile> Files(int firstUser, int lastUser)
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

        List<AmsdosFile> list = new(files.Count);
        foreach (List<DirectoryEntry> entries in files.Values)
        {
            list.Add(new AmsdosFile(this, entries));
        }

        return list;
    }

    public void Save()
    {
        for (int sector = 0; sector < _bytes.Length / SectorSize; sector++)
        {
            Disk.Write(Format.AddressOf(sector), _bytes.AsSpan(sector * SectorSize, SectorSize));
        }
    }
}
