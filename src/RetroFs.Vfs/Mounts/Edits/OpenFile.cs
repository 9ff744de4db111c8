using RetroFs.Disks;

namespace RetroFs.Vfs.Mounts;

/// <summary>
/// A host's handle. It passes changes to the file's <see cref="Edit"/>, or makes them in memory if there is none.
/// </summary>
internal sealed class OpenFile(Disk disk, OpenFiles files, Face face, bool canWrite) : IOpenFile
{
    private bool _isClosed;

    public Face Face => face;

    public bool CanWrite => canWrite;

    /// <summary>Whether it has a part in bytes that could still be taken back.</summary>
    public bool HasWritten { get; set; }

    /// <summary>While it is set, nothing from this handle is stored.</summary>
    public DiskException? Failure { get; set; }

    public ItemInfo Info
    {
        get
        {
            using (disk.Image.Gate.Enter())
            {
                disk.Image.Refresh();
                return disk.Naming.Describe(face.Subject);
            }
        }
    }

    private Edit? Edit => face.Node.Edit is { } edit && edit.Face == face ? edit : null;

    public int Read(long offset, Span<byte> destination)
    {
        using (disk.Image.Gate.Enter())
        {
            disk.Image.Refresh();
            return face.Buffer.Read(offset, destination);
        }
    }

    public void Write(long offset, ReadOnlySpan<byte> data) => Run(data, bytes => WriteAt(offset, bytes));

    public void Append(ReadOnlySpan<byte> data) => Run(data, bytes =>
    {
        Rejoin();
        WriteAt(face.Buffer.Length, bytes);
    });

    public void SetLength(long length) => Run(length, Resize);

    public void Flush()
    {
        if (canWrite)
        {
            Run(this, static file => file.Store(forGood: false));
        }
    }

    public void Sync() => Run(this, static file => file.Store(forGood: true));

    public bool Cancel()
    {
        using (disk.Image.Gate.Enter())
        {
            disk.Image.Refresh();
            if (HasWritten && Failure is null)
            {
                Edit?.Cancel();
            }

            return face.Node is { IsOnDisk: true, Stored: not null };
        }
    }

    public void Interrupt()
    {
        using (disk.Image.Gate.Enter())
        {
            if (!_isClosed)
            {
                disk.Image.Refresh();
                Edit?.Interrupt();
                Dispose();
            }
        }
    }

    public void Dispose()
    {
        using (disk.Image.Gate.Enter())
        {
            if (_isClosed)
            {
                return;
            }

            _isClosed = true;
            bool wasWriter = canWrite && Failure is null;
            // It stays on the face until the edit has had its say, so that the face stays too.
            Failure ??= new DiskException(DiskError.HostFailure, "the file is closed");
            if (wasWriter)
            {
                Edit?.Release(HasWritten);
            }

            files.Forget(this);
        }
    }

    /// <summary>As <see cref="SetLength"/>, for a caller that has the gate and names the failure itself.</summary>
    public void Resize(long length)
    {
        RequireWriter();
        if (Edit is { } edit)
        {
            edit.SetLength(this, length);
            return;
        }

        PrepareMemory(length);
        face.Buffer.SetLength(length);
    }

    /// <summary>As <see cref="Flush"/> or <see cref="Sync"/>, for such a caller.</summary>
    public void Store(bool forGood)
    {
        if (Failure is not null && HasWritten)
        {
            throw Failure;
        }

        if (forGood)
        {
            face.Node.Edit?.Sync();
        }
        else if (HasWritten)
        {
            Edit?.Flush();
        }
    }

    private void WriteAt(long offset, ReadOnlySpan<byte> data)
    {
        RequireWriter();
        if (Edit is { } edit)
        {
            edit.Write(this, offset, data);
            return;
        }

        PrepareMemory(Math.Max(offset + data.Length, face.Buffer.Length));
        face.Buffer.Write(offset, data);
    }

    /// <summary>An append rests on nothing that was read, so it may follow a failure in which this handle lost nothing.</summary>
    private void Rejoin()
    {
        if (Failure is null || HasWritten || _isClosed || face.Node is not { IsOnDisk: true, Stored: not null } file)
        {
            return;
        }

        // The name must still mean this file, which another program may have given another type or address.
        if (file.Edit == Edit && disk.Naming.Locate(file.Parent!, face.Subject.Name).Node == file)
        {
            file.RequireUnlocked();
            Failure = null;
            _ = file.Edit ?? new Edit(disk, face);
        }
    }

    private void RequireWriter()
    {
        if (!canWrite)
        {
            throw new DiskException(DiskError.NotPermitted, "the file is not open for writing");
        }

        HasWritten = true;
        if (Failure is not null)
        {
            throw Failure;
        }
    }

    /// <summary>Before a change to a scratch file, or to one that is gone.</summary>
    private void PrepareMemory(long newLength)
    {
        FileNode node = face.Node;
        if (node.IsScratch && newLength > 0)
        {
            ScratchSpace.RequireNoPlaceholder(node);
            disk.Scratch.RequireRoom(newLength - face.Buffer.Length);
        }

        node.Origin?.IsEdited = true;
        node.Label = node.Label with { Modified = null };
        node.Touch(DateTime.UtcNow);
    }

    private void Run<T>(T argument, Action<T> operation)
        where T : allows ref struct
    {
        using (disk.Image.Gate.Enter())
        {
            try
            {
                disk.Image.Refresh();
                operation(argument);
            }
            catch (DiskException error)
            {
                throw disk.Messenger.Refusal(face.Path, error);
            }
        }
    }
}
