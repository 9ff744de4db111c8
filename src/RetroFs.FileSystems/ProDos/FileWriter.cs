using RetroFs.Disks;
using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.ProDos;

/// <summary>Lays out the data and indexes of one file, first in the blocks that it had.</summary>
internal sealed class FileWriter(BlockDevice device, BlockSpace space)
{
    private const int BlockSize = BlockDevice.BlockSize;

    private readonly Queue<int> _reusable = [];
    private bool _keepsSlack;

    /// <summary>The blocks of the file that was written.</summary>
    public BlockList Blocks { get; } = new();

    public static int Measure(FileContent content) =>
        content.Resource is { } resource ? 1 + MeasureFork(content) + MeasureFork(resource.Content) : MeasureFork(content);

    public static void RequireStorable(FileContent content)
    {
        if (content.Bytes.Length > Fork.Longest || content.Resource?.Content.Bytes.Length > Fork.Longest)
        {
            throw new DiskException(DiskError.FileTooLarge, "a ProDOS file holds at most 16,777,215 bytes");
        }
    }

    /// <summary>Returns what the file's entry must say.</summary>
    public Fork Write(FileContent content, ProDosFile? old)
    {
        foreach (int block in old?.Blocks.Own ?? [])
        {
            if (space.IsReusable(block))
            {
                _reusable.Enqueue(block);
            }
            else
            {
                space.Release(block);
            }
        }

        // A patch that keeps the length leaves what follows the end as it is.
        _keepsSlack = old is { HasHoles: false } && old.Length == content.Bytes.Length && _reusable.Count == Measure(content);
        Fork file = content.Resource is { } resource ? WriteForks(content, resource) : WriteFork(content);
        while (_reusable.TryDequeue(out int spare))
        {
            space.Release(spare);
        }

        return file;
    }

    private static int DepthOf(FileContent content) => Fork.SpanOf(content.Bytes.Length) switch
    {
        1 => 0,
        <= Fork.Fanout => 1,
        _ => 2,
    };

    private static bool MayHaveHoles(FileContent content) => content.Holes is { } holes ? holes.Count > 0 : content.IsSparse;

    private static ReadOnlySpan<byte> DataAt(FileContent content, int place) =>
        content.Bytes.Span.Slice(place * BlockSize, Math.Min(BlockSize, content.Bytes.Length - place * BlockSize));

    // ProDOS 8 misreads a file whose first block is a hole.
    private static bool IsHole(FileContent content, int place) =>
        place > 0 && (content.Holes?.Contains(place) ?? content.IsSparse) && !DataAt(content, place).ContainsAnyExcept((byte)0);

    /// <summary>Whether any of the data that a block of this depth stands for is not a hole.</summary>
    private static bool IsNeeded(FileContent content, int depth, int first)
    {
        int end = Math.Min(first + Fork.ReachOf(depth), Fork.SpanOf(content.Bytes.Length));
        for (int place = first; place < end; place++)
        {
            if (!IsHole(content, place))
            {
                return true;
            }
        }

        return false;
    }

    private static int MeasureFork(FileContent content)
    {
        int span = Fork.SpanOf(content.Bytes.Length), depth = DepthOf(content), count = depth == 2 ? 1 : 0;
        for (int first = 0; first < span; first += Fork.Fanout)
        {
            int end = Math.Min(first + Fork.Fanout, span), data = end - first;
            for (int place = first; place < end && MayHaveHoles(content); place++)
            {
                data -= IsHole(content, place) ? 1 : 0;
            }

            count += data > 0 && depth > 0 ? data + 1 : data;
        }

        return count;
    }

    private Fork WriteForks(FileContent content, ResourceContent resource)
    {
        int key = Take();
        Span<byte> block = stackalloc byte[BlockSize];
        resource.KeyBlock.Span.CopyTo(block);
        WriteFork(content).WriteTo(block[Fork.DataOffset..]);
        WriteFork(resource.Content).WriteTo(block[Fork.ResourceOffset..]);
        device.Write(key, block);
        return new Fork(Storage.Forked, key, Blocks.Own.Count, BlockSize);
    }

    private Fork WriteFork(FileContent content)
    {
        int before = Blocks.Own.Count, depth = DepthOf(content);
        int key = WriteBlock(content, depth, first: 0);
        return new Fork(Storage.Seedling + depth, key, Blocks.Own.Count - before, content.Bytes.Length);
    }

    private int WriteBlock(FileContent content, int depth, int first)
    {
        int block = Take();
        if (depth == 0)
        {
            device.Write(block, DataAt(content, first), _keepsSlack);
            return block;
        }

        Span<byte> index = stackalloc byte[BlockSize];
        int span = Fork.SpanOf(content.Bytes.Length);
        for (int place = 0; place < Fork.ChildrenOf(depth) && first < span; place++, first += Fork.ReachOf(depth - 1))
        {
            if (IsNeeded(content, depth - 1, first))
            {
                Fork.SetChild(index, place, WriteBlock(content, depth - 1, first));
            }
            else
            {
                Blocks.HasHoles = true;
            }
        }

        device.Write(block, index);
        return block;
    }

    private int Take()
    {
        int block = _reusable.TryDequeue(out int own) ? space.Reuse(own) : space.Take();
        Blocks.Own.Add(block);
        return block;
    }
}
