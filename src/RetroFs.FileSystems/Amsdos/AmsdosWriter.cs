using RetroFs.Disks;
using RetroFs.Disks.Cpc;

namespace RetroFs.FileSystems.Amsdos;

/// <summary>Chooses a file's blocks and directory slots, and fills them. The caller saves the directory.</summary>
internal sealed class AmsdosWriter(AmsdosVolume volume)
{
    private const byte EndOfText = 0x1A;
    private const int SectorSize = ICpcDisk.SectorSize, RecordSize = AmsdosVolume.RecordSize;

    private DiscFormat Layout => volume.Layout;

    /// <summary>Blank slots before those of deleted files, which can then still be recovered.</summary>
    public IEnumerable<DirectoryEntry> FreeSlots()
    {
        // Catalogue art may load the directory as a file, whose bytes must not change.
        HashSet<int> loaded = [.. volume.LiveFiles.Where(file => file.Damage is null).SelectMany(file => file.Blocks)
            .Where(block => block < Layout.DirectoryBlocks)];
        return volume.Directory.Entries
            .Where(entry => entry.User == DirectoryEntry.Unused && DiscDirectory.SectorOf(entry.Slot) is var sector
                && !loaded.Contains(sector / Layout.SectorsPerBlock) && volume.Disk.CanHoldData(Layout.AddressOf(sector)))
            .OrderBy(entry => !entry.IsBlank);
    }

    /// <summary>The file's blocks in order, with 0 for each that a new content must leave alone.</summary>
    public int[] ReusableBlocks(AmsdosFile file) =>
        file.Damage is null ? [.. file.Blocks.Select(block => volume.Blocks.IsReusable(block) ? block : 0)] : [];

    /// <param name="head">The user and name bytes for each entry.</param>
    public List<DirectoryEntry> Write(byte[] head, FileContent content, AmsdosFile? old)
    {
        Room room = volume.Measure(content);
        int[] before = old is null ? [] : ReusableBlocks(old);
        int[] blocks = [.. before.Take(room.Units), .. new int[Math.Max(room.Units - before.Length, 0)]];
        var spare = new Queue<int>(before.Skip(room.Units).Where(block => block != 0));
        List<DirectoryEntry> entries = [.. (old?.Entries ?? []).Concat(FreeSlots()).Take(room.Slots)];
        using IEnumerator<int> fresh = volume.Blocks.InOrderOfUse().GetEnumerator();
        for (int index = 0; index < blocks.Length; index++)
        {
            blocks[index] = blocks[index] != 0 ? blocks[index]
                : spare.TryDequeue(out int block) ? block
                : fresh.MoveNext() ? fresh.Current
                : throw new DiskException(DiskError.DiskFull, "the disc is full");
        }

        if (entries.Count < room.Slots)
        {
            throw new DiskException(DiskError.CatalogFull, "the directory is full");
        }

        WriteData(content.Bytes.Span, blocks);
        // Left as they are, the cut-off blocks would pass for a track loader's, and real ones would be taken before them.
        byte[] blank = [.. Enumerable.Repeat(DirectoryEntry.Unused, SectorSize)];
        spare.SelectMany(volume.Blocks.Sectors).ToList().ForEach(address => volume.Disk.Write(address, blank));
        old?.Entries.Skip(room.Slots).ToList().ForEach(entry => entry.Bytes.Fill(DirectoryEntry.Unused));

        int records = (content.Bytes.Length + RecordSize - 1) / RecordSize;
        int perEntry = Layout.EntrySpan * DiscFormat.ExtentRecords;
        int lastRecordBytes = content.MarksLength ? content.Bytes.Length % RecordSize : content.LastRecordBytes;
        for (int position = 0; position < entries.Count; position++)
        {
            int first = position * Layout.BlocksPerEntry;
            int lastBytes = position == entries.Count - 1 ? lastRecordBytes : 0;
            if (position >= (old?.Entries.Count ?? 0))
            {
                head.CopyTo(entries[position].Bytes);
            }

            entries[position].SetContent(
                position, Math.Min(records - position * perEntry, perEntry), lastBytes,
                blocks.AsSpan(first, Math.Min(blocks.Length - first, Layout.BlocksPerEntry)));
        }

        return entries;
    }

    private void WriteData(ReadOnlySpan<byte> bytes, int[] blocks)
    {
        Span<byte> sector = stackalloc byte[SectorSize];
        for (int index = 0; index * SectorSize < bytes.Length; index++)
        {
            ReadOnlySpan<byte> piece = bytes[(index * SectorSize)..Math.Min((index + 1) * SectorSize, bytes.Length)];
            SectorAddress address = Layout.AddressOf(blocks[index / Layout.SectorsPerBlock], index % Layout.SectorsPerBlock);
            volume.Disk.Require(address).CopyTo(sector);
            sector[..((piece.Length + RecordSize - 1) / RecordSize * RecordSize)].Fill(EndOfText);
            piece.CopyTo(sector);
            volume.Disk.Write(address, sector);
        }
    }
}
