using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.Pascal;

/// <summary>Blocks 2 to 5 as one array: the header, then the entries, packed and in the order of their first blocks.</summary>
internal sealed class PascalDirectory
{
    public const int FirstBlock = 2, EndBlock = 6, MostFiles = 77;

    private const int BlockSize = BlockDevice.BlockSize;

    // Entries shift, so a file's slot is its first block. Damaged files, and those that share one, are numbered from here.
    private const int FirstSpareSlot = ushort.MaxValue + 1;

    private readonly BlockDevice _device;
    private readonly byte[] _bytes = new byte[(EndBlock - FirstBlock) * BlockSize];
    private readonly List<PascalFile> _files = [];

    public PascalDirectory(BlockDevice device)
    {
        _device = device;
        int readable = 0;
        for (int block = FirstBlock; block < EndBlock && Fault is null; block++)
        {
            Fault = device.TryRead(block, _bytes.AsSpan(readable, BlockSize));
            readable += Fault is null ? BlockSize : 0;
        }

        int count = Header.FileCount;
        Fault ??= count > MostFiles ? $"it counts {count} files, but has room for {MostFiles}" : null;
        for (int place = 1; place <= Math.Min(count, readable / PascalEntry.Size - 1); place++)
        {
            byte[] entry = BytesAt(place).ToArray();
            if (count <= MostFiles || new PascalEntry(entry).NameLength is > 0 and <= PascalName.Longest)
            {
                _files.Add(new PascalFile(device, entry, SlotFor));
            }
        }
    }

    public PascalEntry Header => new(_bytes);

    /// <summary>Why not all of it can be read, or null.</summary>
    public string? Fault { get; }

    /// <summary>A new list after each change.</summary>
    public IReadOnlyList<PascalFile> Files { get => field ??= [.. _files]; private set; }

    /// <summary>Takes out an entry, puts in another, or both, and writes the directory.</summary>
    public PascalFile? Exchange(PascalFile? old, byte[]? entry)
    {
        int before = _files.Count, place = old is null ? -1 : _files.IndexOf(old);
        _files.Remove(old!);
        PascalFile? file = null;
        if (entry is not null && old is not null && old.First == new PascalEntry(entry).First)
        {
            file = new PascalFile(_device, entry, _ => old.Slot);
            _files.Insert(place, file);
        }
        else if (entry is not null)
        {
            file = new PascalFile(_device, entry, SlotFor);
            _files.Insert(PlaceOf(file), file);
        }

        if (_files.Count < before)
        {
            BytesAt(before).Clear();
        }

        Save();
        return file;
    }

    public void Sort()
    {
        PascalFile[] sorted = [.. _files.OrderBy(file => (file.First, file.End))];
        _files.Clear();
        _files.AddRange(sorted);
        Save();
    }

    /// <summary>Pascal reads its gaps off damaged entries too, so those count where they do not upset the sound ones.</summary>
    private int PlaceOf(PascalFile file)
    {
        int next = _files.FindIndex(other => other.Damage is null && other.First > file.First);
        int place = next < 0 ? _files.Count : next;
        while (place > 0 && _files[place - 1].First > file.First)
        {
            place--;
        }

        return place;
    }

    private void Save()
    {
        Files = [.. _files];
        PascalEntry header = Header;
        header.FileCount = _files.Count;
        for (int place = 0; place < _files.Count; place++)
        {
            _files[place].Bytes.CopyTo(BytesAt(place + 1));
        }

        for (int block = FirstBlock; block < EndBlock; block++)
        {
            _device.Write(block, _bytes.AsSpan((block - FirstBlock) * BlockSize, BlockSize));
        }
    }

    private Span<byte> BytesAt(int place) => _bytes.AsSpan(place * PascalEntry.Size, PascalEntry.Size);

    private int SlotFor(int? firstBlock)
    {
        int slot = firstBlock ?? FirstSpareSlot;
        while (_files.Exists(file => file.Slot == slot))
        {
            slot = Math.Max(slot + 1, FirstSpareSlot);
        }

        return slot;
    }
}
