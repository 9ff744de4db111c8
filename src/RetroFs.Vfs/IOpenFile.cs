namespace RetroFs.Vfs;

/// <summary>One handle on a file. It follows renames and outlives a delete. Thread-safe.</summary>
/// <remarks>Disposing is the last close: it stores what is left, rescues what it cannot store, and never throws.</remarks>
public interface IOpenFile : IDisposable
{
    ItemInfo Info { get; }

    /// <summary>Returns the count read, which is short only at the end of the file.</summary>
    int Read(long offset, Span<byte> destination);

    /// <summary>Writes everything or throws. A full disk, and content that is already known to be bad, fail here.</summary>
    void Write(long offset, ReadOnlySpan<byte> data);

    /// <summary>Writes at the present end of the file.</summary>
    void Append(ReadOnlySpan<byte> data);

    void SetLength(long length);

    /// <summary>
    /// One of the handle's descriptors is closed: saves what it wrote. More may follow, and if that fails the old file returns.
    /// </summary>
    void Flush();

    /// <summary>Saves the file as it is, whichever handle changed it. No later failure goes back behind this.</summary>
    void Sync();

    /// <summary>Takes back what has been written and not synced. False if that leaves the image no such file.</summary>
    bool Cancel();

    /// <summary>Closes the handle although its program has not, and tells the user of a file that is left half written.</summary>
    void Interrupt();
}
