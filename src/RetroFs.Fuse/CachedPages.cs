using System.IO.Hashing;
using RetroFs.Vfs;

namespace RetroFs.Fuse;

/// <summary>Which content macFUSE may have in its cache. Thread-safe.</summary>
/// <remarks>
/// It keeps a file's pages from one open to the next unless the length changes. Dropping them also tells every program that
/// watches the file that it was written, so doing that at each open would make an editor reload for ever.
/// </remarks>
internal sealed class CachedPages
{
    private const int MostFiles = 4096, PieceSize = 1 << 16;

    // Guarded by itself. The hash of each inode's content when it was last opened.
    private readonly Dictionary<ulong, UInt128> _hashes = [];

    /// <summary>Whether the pages must be dropped for this open.</summary>
    public bool AreStale(ulong inode, IOpenFile file)
    {
        UInt128 hash = HashOf(file);
        lock (_hashes)
        {
            bool isSame = _hashes.TryGetValue(inode, out UInt128 known) && known == hash;
            if (_hashes.Count >= MostFiles)
            {
                _hashes.Clear();
            }

            _hashes[inode] = hash;
            return !isSame;
        }
    }

    /// <summary>The cache keeps what a program writes, even if the disk refuses it or stores it otherwise.</summary>
    public void NoteWrite(ulong inode)
    {
        lock (_hashes)
        {
            _hashes.Remove(inode);
        }
    }

    private static UInt128 HashOf(IOpenFile file)
    {
        var hash = new XxHash128();
        byte[] piece = new byte[Math.Min(file.Info.Length + 1, PieceSize)];
        long offset = 0;
        while (file.Read(offset, piece) is > 0 and var count)
        {
            hash.Append(piece.AsSpan(0, count));
            offset += count;
        }

        return hash.GetCurrentHashAsUInt128();
    }
}
