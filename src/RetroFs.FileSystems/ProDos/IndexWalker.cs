using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.ProDos;

/// <summary>Follows the indexes of files. However many share them, the work is bounded by the size of the disk.</summary>
internal sealed class IndexWalker(BlockDevice device)
{
    private const int MostVisits = 4;

    private readonly Dictionary<int, int> _visits = [];

    /// <summary>The indexes that the last walk read.</summary>
    public List<int> Indexes { get; } = [];

    /// <param name="isSwapped">Whether the halves of each index are exchanged, as ProDOS 1.3 and later do to delete.</param>
    public BlockList Walk(Fork file, bool isSwapped = false)
    {
        var list = new BlockList();
        Indexes.Clear();
        if (file.Storage == Storage.Forked)
        {
            WalkForks(file.Key, list, isSwapped);
        }
        else
        {
            WalkFork(file, list, isSwapped);
        }

        list.Settle(file.BlocksUsed);
        return list;
    }

    private void WalkForks(int key, BlockList list, bool isSwapped)
    {
        Span<byte> block = stackalloc byte[BlockDevice.BlockSize];
        if ((key == 0 ? "its key block is 0" : device.TryRead(key, block)) is { } fault)
        {
            list.NoteDamage(fault);
            return;
        }

        list.Own.Add(key);
        WalkFork(Fork.ReadFrom(block[Fork.DataOffset..]), list, isSwapped);
        WalkFork(Fork.ReadFrom(block[Fork.ResourceOffset..]), list, isSwapped);
    }

    private void WalkFork(Fork fork, BlockList list, bool isSwapped)
    {
        if (fork.Fault is { } fault)
        {
            list.NoteDamage(fault);
            return;
        }

        list.HasHoles |= fork.Span > Fork.ReachOf(fork.Depth);
        Follow(fork.Key, fork.Depth, fork.Span, list, isSwapped);
    }

    /// <param name="span">The data blocks from this one's first to the end of the file. Not above 0 past the end.</param>
    private void Follow(int block, int depth, int span, BlockList list, bool isSwapped)
    {
        string? fault = device.RangeFaultOf(block);
        if (fault is null)
        {
            (span > 0 ? list.Own : list.Doubtful).Add(block);
            fault = depth == 0 ? null : FollowIndex(block, depth, span, list, isSwapped);
        }

        if (fault is not null && span > 0)
        {
            list.NoteDamage(fault);
        }
    }

    private string? FollowIndex(int block, int depth, int span, BlockList list, bool isSwapped)
    {
        if (Indexes.Contains(block))
        {
            return $"its indexes loop: block {block} is one of them twice";
        }

        int visits = _visits[block] = _visits.GetValueOrDefault(block) + 1;
        if (visits > MostVisits)
        {
            return $"block {block} is the index of {MostVisits} other files too";
        }

        Span<byte> index = stackalloc byte[BlockDevice.BlockSize];
        if (device.TryRead(block, index) is { } fault)
        {
            return fault;
        }

        Indexes.Add(block);
        for (int place = 0; place < Fork.ChildrenOf(depth); place++, span -= Fork.ReachOf(depth - 1))
        {
            int child = Fork.ChildOf(index, place);
            if (child == 0)
            {
                list.HasHoles |= span > 0;
            }
            else
            {
                Follow(isSwapped ? child >> 8 | (child & 0xFF) << 8 : child, depth - 1, span, list, isSwapped);
            }
        }

        return null;
    }
}
