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

    /// <summary>Saves what was written to the image. The handle goes on.</summary>
    void Flush();
}
