using RetroFs.Disks;
using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.ProDos;

/// <summary>All the directories of a volume. It reads each of their blocks once, and no block of a file.</summary>
internal sealed class FolderTree
{
    private readonly ProDosVolume _volume;
    private readonly Dictionary<int, Folder> _byKey = [];

    // Both hold until the next change, and are made again from the folders without reading the disk.
    private List<ProDosFile>? _files;
    private List<Folder>? _folders;

    public FolderTree(ProDosVolume volume)
    {
        _volume = volume;
        Root = new Folder(DirectoryBlock.RootKey);
        Read(Root, []);
    }

    public Folder Root { get; }

    /// <summary>The files and folders, not counting the root.</summary>
    public int Count { get; private set; }

    public List<ProDosFile> Files => _files ??= Collect(item => item.File);

    /// <summary>The root first, and each folder after its parent.</summary>
    public List<Folder> Folders => _folders ??= [Root, .. Collect(item => item.Folder)];

    public Folder this[int key] =>
        _byKey.GetValueOrDefault(key) ?? throw new DiskException(DiskError.FolderNotFound, "the folder is no longer on the disk");

    public void Set(Folder folder, int slot, Item item)
    {
        int before = folder.Count;
        folder.Set(slot, item);
        Count += folder.Count - before;
        _files = null;
        _folders = null;
        if (item.Folder is { } child)
        {
            _byKey[child.Key] = child;
        }
    }

    public void Forget(Folder folder) => _byKey.Remove(folder.Key);

    /// <summary>ProDOS never reads a backward link, so a wrong one is passed if the entries show the block to belong.</summary>
    private static bool Continues(DirectoryBlock block, Folder folder)
    {
        if (block.Previous == folder.Blocks[^1])
        {
            return true;
        }

        int live = 0, atHome = 0;
        for (int place = 0; place < DirectoryBlock.Entries; place++)
        {
            live += block[place].Storage == Storage.Free ? 0 : 1;
            atHome += block[place].Storage != Storage.Free && block[place].Home == folder.KeyBlock ? 1 : 0;
        }

        return atHome == live && (live > 0 || block.Previous == 0);
    }

    private List<T> Collect<T>(Func<Item, T?> choose)
        where T : class
    {
        List<T> chosen = [];
        Root.Visit(item =>
        {
            if (choose(item) is { } found)
            {
                chosen.Add(found);
            }
        });
        return chosen;
    }

    /// <param name="seen">The blocks of all the directories so far.</param>
    private void Read(Folder folder, HashSet<int> seen)
    {
        _byKey[folder.Key] = folder;
        var block = new DirectoryBlock(stackalloc byte[BlockDevice.BlockSize]);
        for (int number = folder.KeyBlock; number != 0; number = block.Next)
        {
            folder.Fault = TryRead(number, block, seen);
            if (folder.Fault is null && number != folder.KeyBlock && !Continues(block, folder))
            {
                folder.Fault = $"block {number} is not part of it";
            }

            if (folder.Fault is not null)
            {
                return;
            }

            seen.Add(number);
            folder.AddBlock(number);
            for (int place = number == folder.KeyBlock ? 1 : 0; place < DirectoryBlock.Entries; place++)
            {
                if (block[place].Storage != Storage.Free)
                {
                    Add(folder, DirectoryBlock.SlotOf(number, place), block[place], seen);
                }
            }
        }
    }

    private void Add(Folder folder, int slot, Entry entry, HashSet<int> seen)
    {
        string? fault = entry.Storage == Storage.Folder ? FaultOfFolderAt(entry.Key, folder, seen) : null;
        if (entry.Storage != Storage.Folder || fault is not null)
        {
            string? damage = fault is null ? null : $"it is a folder that cannot be entered: {fault}";
            Set(folder, slot, new Item(new ProDosFile(_volume, slot, folder.Key, entry) { FolderFault = damage }));
            return;
        }

        var child = new Folder(entry.Key);
        child.Bind(folder, slot, entry);
        Set(folder, slot, new Item(Folder: child));
        Read(child, seen);
    }

    private string? FaultOfFolderAt(int key, Folder parent, HashSet<int> seen)
    {
        if (parent.Depth >= Folder.MostDepth)
        {
            return $"it lies more than {Folder.MostDepth} folders deep";
        }

        var block = new DirectoryBlock(stackalloc byte[BlockDevice.BlockSize]);
        if (TryRead(key, block, seen) is { } fault)
        {
            return fault;
        }

        return block.Header is { Storage: Storage.FolderHeader, HasUsualShape: true }
            ? null
            : $"block {key} has no folder header";
    }

    private string? TryRead(int number, DirectoryBlock block, HashSet<int> seen)
    {
        if (number < BlockDevice.BootBlocks)
        {
            return $"block {number} is a boot block";
        }

        return seen.Contains(number)
            ? $"block {number} is part of a folder already"
            : _volume.Device.TryRead(number, block.Bytes);
    }
}
