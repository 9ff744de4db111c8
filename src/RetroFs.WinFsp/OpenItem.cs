using RetroFs.Vfs;

namespace RetroFs.WinFsp;

/// <summary>One open of a file or folder.</summary>
/// <remarks>
/// Windows opens a file to ask its size, to rename it or to delete it. The view's handle is taken only for its content,
/// so all those work on a damaged file too.
/// </remarks>
internal sealed class OpenItem(IMountedView view, string path, ItemInfo found, IOpenFile? created = null) : IDisposable
{
    private const long NoLength = -1;

    private IOpenFile? _file = created;
    private bool _canWrite = created is not null;
    private ItemInfo _lastSeen = found;

    // The length that was last set, and how far the writes reach from the start without a gap.
    private long _announced = NoLength;
    private long _filled;

    public string Path { get; set; } = path;

    public ulong Id => _lastSeen.Id;

    /// <summary>Calls go on after a delete, until the close.</summary>
    public ItemInfo Info => _lastSeen = _file?.Info ?? view.Find(Path) ?? _lastSeen;

    /// <summary>The listing that this open is part of the way through.</summary>
    public FolderListing? Listing { get; set; }

    public IOpenFile Content(OpenMode mode)
    {
        if (_file is null || mode.HasFlag(OpenMode.Truncate) || (mode.HasFlag(OpenMode.Write) && !_canWrite))
        {
            IOpenFile opened = view.Open(Path, mode);
            _file?.Dispose();
            (_file, _canWrite) = (opened, mode.HasFlag(OpenMode.Write));
        }

        return _file;
    }

    /// <remarks>
    /// Closing cannot fail on Windows, so a file is saved as soon as it is known to be whole, and a refusal reaches the program.
    /// A copy sets the length first, and is whole when its writes reach that length.
    /// </remarks>
    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        Content(OpenMode.Write).Write(offset, data);
        if (offset <= _filled && offset + data.Length > _filled)
        {
            _filled = offset + data.Length;
            if (_filled == _announced)
            {
                Flush();
            }
        }
    }

    /// <remarks>An editor writes over the old text, and the file is whole when it cuts off the rest.</remarks>
    public void SetLength(long length)
    {
        Content(OpenMode.Write).SetLength(length);
        (_announced, _filled) = (length, Math.Min(_filled, length));
        if (length > 0 && _filled == length)
        {
            Flush();
        }
    }

    public void Flush()
    {
        if (_canWrite)
        {
            _file?.Flush();
        }
    }

    public void Sync() => _file?.Sync();

    public void Dispose() => _file?.Dispose();
}
