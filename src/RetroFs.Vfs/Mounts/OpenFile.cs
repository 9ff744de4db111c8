using RetroFs.Disks;

namespace RetroFs.Vfs.Mounts;

/// <summary>A host's handle: takes the lock, and passes each call on to <see cref="OpenFiles"/>.</summary>
internal sealed class OpenFile(ImageScope scope, OpenFiles files, FileBuffer buffer, bool canWrite) : IOpenFile
{
    public FileBuffer Buffer => buffer;

    public bool CanWrite => canWrite;

    /// <summary>Whether it has written since the buffer was last stored.</summary>
    public bool HasUnsaved { get; set; }

    /// <summary>Once set, nothing from this handle is stored.</summary>
    public DiskException? Failure { get; set; }

    public ItemInfo Info => scope.Run(buffer.Path, () => files.Describe(buffer));

    public int Read(long offset, Span<byte> destination)
    {
        using (scope.Gate.Enter())
        {
            scope.Image.Refresh();
            return buffer.Read(offset, destination);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> data) => Write((long?)offset, data);

    public void Append(ReadOnlySpan<byte> data) => Write(null, data);

    public void SetLength(long length) => scope.Run(buffer.Path, () => files.SetLength(this, length));

    public void Flush()
    {
        if (canWrite)
        {
            scope.Run(buffer.Path, () => files.Flush(this));
        }
    }

    public void Dispose()
    {
        using (scope.Gate.Enter())
        {
            files.Close(this);
        }
    }

    private void Write(long? offset, ReadOnlySpan<byte> data)
    {
        using (scope.Gate.Enter())
        {
            try
            {
                scope.Image.Refresh();
                files.Write(this, offset ?? buffer.Length, data);
            }
            catch (DiskException error)
            {
                throw scope.Refusal(buffer.Path, error);
            }
        }
    }
}
