using RetroFs.Disks;
using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.ProDos;

/// <summary>Finds deleted entries, works out what deleting took from them, and judges which would come back whole.</summary>
internal sealed class ProDosRecovery(ProDosVolume volume)
{
    private const int BlockSize = BlockDevice.BlockSize;

    private readonly IndexWalker _plain = new(volume.Device), _swapped = new(volume.Device);

    public List<DeletedFile> Find() =>
        Survey().ConvertAll(found => new DeletedFile(found.File, IsConcealed: false, found.Obstacle));

    /// <summary>Takes the file's blocks, and makes its indexes and its entry whole. The caller counts it.</summary>
    public BlockList Restore(int slot)
    {
        Remains remains = Survey().Find(found => found.File.Slot == slot)
            ?? throw new DiskException(DiskError.NotFound, "the deleted entry is gone");
        if (remains.Obstacle is { } obstacle)
        {
            throw new DiskException(DiskError.Damaged, obstacle);
        }

        remains.Blocks.Own.ForEach(volume.Space.Take);
        byte[] index = new byte[BlockSize];
        foreach (int block in remains.SwappedIndexes)
        {
            volume.Device.Read(block, 0, index);
            volume.Device.Write(block, [.. index[Fork.Fanout..], .. index[..Fork.Fanout]]);
        }

        volume.Writer.Edit(slot, entry =>
        {
            entry.RecoverName();
            entry.Storage = remains.File.Stated.Storage;
        });
        return remains.Blocks;
    }

    private static Storage StorageOf(Entry entry) => entry switch
    {
        { BlocksUsed: 1 } => Storage.Seedling,
        { Length: BlockSize, BlocksUsed: >= 3 } => Storage.Forked,
        { Length: <= BlockSize * Fork.Fanout } => Storage.Sapling,
        _ => Storage.Tree,
    };

    /// <summary>Blocks are taken in order, so of two readings of an index the true one has the shorter steps.</summary>
    private static long Scatter(BlockList list) =>
        list.Own.Zip(list.Own.Skip(1), (one, next) => (long)Math.Abs(next - one)).Sum();

    private static bool Fits(BlockList list, Fork stated) =>
        !list.IsDoubtful && list.Own.Count == stated.BlocksUsed && list.Own.Distinct().Count() == list.Own.Count;

    private List<Remains> Survey()
    {
        List<Remains> found = [];
        foreach (Folder folder in volume.Tree.Folders)
        {
            for (int place = 1; place < folder.Items.Count; place++)
            {
                if (folder.Items[place].IsFree && Examine(folder, folder.SlotAt(place)) is { } remains)
                {
                    found.Add(remains);
                }
            }
        }

        Dictionary<int, Remains> users = [];
        foreach (Remains remains in found)
        {
            foreach (int block in remains.Blocks.Own)
            {
                if (!users.TryAdd(block, remains))
                {
                    remains.Obstacle ??= $"the deleted {users[block].File.DisplayName} has used the same blocks";
                    users[block].Obstacle ??= $"the deleted {remains.File.DisplayName} has used the same blocks";
                }
            }
        }

        return found;
    }

    private Remains? Examine(Folder folder, int slot)
    {
        Entry entry = volume.Writer.Read(slot);
        if (!entry.RecoverName() || entry.Key == 0)
        {
            return null;
        }

        bool isFolder = entry.LabelIn(folder.Key).Type == ProDosTypes.Folder;
        entry.Storage = isFolder ? Storage.Folder : StorageOf(entry);
        var stated = Fork.Of(entry);
        BlockList blocks = _plain.Walk(stated), swapped = _swapped.Walk(stated, isSwapped: true);
        bool isSwapped = Fits(swapped, stated) && (!Fits(blocks, stated) || Scatter(swapped) < Scatter(blocks));
        blocks = isSwapped ? swapped : blocks;
        bool isWhole = Fits(blocks, stated);
        var file = new ProDosFile(volume, slot, folder.Key, entry) { Blocks = isWhole && !isSwapped ? blocks : Unreadable() };
        var remains = new Remains(file, isWhole ? blocks : new BlockList(), isSwapped ? [.. _swapped.Indexes] : []);
        if (isFolder)
        {
            remains.Blocks.Own.Add(stated.Key);
            remains.Obstacle = "it is a folder";
        }
        else
        {
            remains.Obstacle = isWhole ? ObstacleIn(blocks) : "its index no longer fits its entry, and was wiped or overwritten";
        }

        return remains;

        static BlockList Unreadable()
        {
            var list = new BlockList();
            list.NoteDamage("it is deleted");
            return list;
        }
    }

    private string? ObstacleIn(BlockList blocks)
    {
        foreach (int block in blocks.Own)
        {
            if (volume.Device.Disk.StatusOf(block) != SectorStatus.Ok)
            {
                return $"block {block} cannot be read";
            }

            if (!volume.Space.CanTake(block))
            {
                return $"block {block} is in use again";
            }
        }

        return null;
    }

    private sealed record Remains(ProDosFile File, BlockList Blocks, List<int> SwappedIndexes)
    {
        public string? Obstacle { get; set; }
    }
}
