namespace RetroFs.FileSystems.ProDos;

/// <summary>A directory as it was read, kept in step with every change to it.</summary>
internal sealed class Folder(int keyBlock)
{
    /// <summary>Twice what a path of ProDOS can reach. A folder that lies deeper is taken for damage.</summary>
    public const int MostDepth = 64;

    public int KeyBlock => keyBlock;

    /// <summary>What <see cref="FileLabel.Folder"/> holds for its items.</summary>
    public int Key => IsRoot ? StoredFolder.Root : keyBlock;

    public bool IsRoot => keyBlock == DirectoryBlock.RootKey;

    /// <summary>Null for the root, as is <see cref="Stored"/>.</summary>
    public Folder? Parent { get; private set; }

    public StoredFolder? Stored { get; private set; }

    /// <summary>Where its entry is in its parent.</summary>
    public int Slot { get; private set; }

    public List<int> Blocks { get; } = [];

    /// <summary>What each entry of its blocks holds, from the header's on.</summary>
    public List<Item> Items { get; } = [];

    /// <summary>The live entries.</summary>
    public int Count { get; private set; }

    /// <summary>Why its chain of blocks breaks off, or null. What comes before the break is listed.</summary>
    public string? Fault { get; set; }

    public int Depth => Parent is null ? 0 : Parent.Depth + 1;

    /// <summary>The levels of folders below it.</summary>
    public int Height => Items.Max(item => item.Folder?.Height + 1 ?? 0);

    /// <summary>For messages.</summary>
    public string Title => IsRoot ? "the root folder" : $"the folder {Prefix[..^1]}";

    /// <summary>Its path with a final slash, for people. Empty for the root.</summary>
    public string Prefix => IsRoot ? "" : $"{Parent!.Prefix}{Stored!.DisplayName}/";

    public void Bind(Folder parent, int slot, Entry entry)
    {
        Parent = parent;
        Slot = slot;
        Stored = new StoredFolder(Key, entry.LabelIn(parent.Key)) { DisplayName = entry.DisplayName };
    }

    public void AddBlock(int block)
    {
        Blocks.Add(block);
        Items.AddRange(new Item[DirectoryBlock.Entries]);
    }

    public int SlotAt(int place) =>
        DirectoryBlock.SlotOf(Blocks[place / DirectoryBlock.Entries], place % DirectoryBlock.Entries);

    public int PlaceOf(int slot) =>
        Blocks.LastIndexOf(DirectoryBlock.BlockOf(slot)) * DirectoryBlock.Entries + DirectoryBlock.PlaceOf(slot);

    public void Set(int slot, Item item)
    {
        int place = PlaceOf(slot);
        Count += (item.IsFree ? 0 : 1) - (Items[place].IsFree ? 0 : 1);
        Items[place] = item;
    }

    public bool IsWithin(Folder other) => this == other || Parent?.IsWithin(other) == true;

    /// <summary>All that is in it and below it, each folder followed by its own items.</summary>
    public void Visit(Action<Item> visit)
    {
        foreach (Item item in Items)
        {
            if (!item.IsFree)
            {
                visit(item);
                item.Folder?.Visit(visit);
            }
        }
    }
}

/// <summary>A file, a folder or neither.</summary>
internal readonly record struct Item(ProDosFile? File = null, Folder? Folder = null)
{
    public bool IsFree => File is null && Folder is null;
}
