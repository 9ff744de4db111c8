using System.Buffers;
using RetroFs.Vfs;

namespace RetroFs.Fuse;

/// <summary>What the kernel may answer without asking us. Thread-safe.</summary>
/// <remarks>
/// A file has several spellings and may change under us, so as a rule the kernel may remember nothing. The files of a read-only
/// collection are remembered just long enough for a program to go through one disk. Every open, listing and path still reaches
/// the view, which then notices another program's change, and all that is remembered is withdrawn before it answers.
/// </remarks>
internal sealed class KernelCache(bool isAllowed)
{
    public const int Milliseconds = 100;

    private const int LongestFilled = 1 << 16;
    private const double Seconds = Milliseconds / 1000.0;

    // Guarded by itself. The kernel counts from when it gets an answer, so each is kept for twice its time.
    private readonly Queue<(ulong Inode, long Deadline)> _granted = new();

    /// <summary>Hands the kernel all the bytes of an inode. False if it did not take them.</summary>
    public delegate bool PageStore(ulong inode, ReadOnlySpan<byte> bytes);

    public bool IsAllowed => isAllowed;

    public PageStore? Store { get; set; }

    public bool Admits(IItem item) => isAllowed && item.IsBehindImage;

    /// <summary>The seconds for which the kernel may keep what it is about to be told of an item.</summary>
    public double Grant(ulong inode, IItem item)
    {
        if (!Admits(item))
        {
            return 0;
        }

        long now = Environment.TickCount64;
        lock (_granted)
        {
            while (_granted.TryPeek(out var oldest) && oldest.Deadline < now)
            {
                _granted.Dequeue();
            }

            _granted.Enqueue((inode, now + (2 * Milliseconds)));
        }

        return Seconds;
    }

    /// <summary>
    /// Saves a reader the round trip for a small file's bytes. True if the kernel has them, and should keep them.
    /// </summary>
    public bool Fill(ulong inode, IItem item, IOpenFile file)
    {
        if (!Admits(item) || Store is null)
        {
            return false;
        }

        byte[] buffer = ArrayPool<byte>.Shared.Rent(LongestFilled);
        int length = file.Read(0, buffer);
        bool isFilled = length > 0 && length < buffer.Length && Store(inode, buffer.AsSpan(0, length));
        ArrayPool<byte>.Shared.Return(buffer);
        return isFilled;
    }

    /// <summary>Returns the inodes that the kernel may still remember, which the caller makes it ask about again.</summary>
    public ulong[] Withdraw()
    {
        lock (_granted)
        {
            ulong[] inodes = [.. _granted.Select(grant => grant.Inode).Distinct()];
            _granted.Clear();
            return inodes;
        }
    }
}
