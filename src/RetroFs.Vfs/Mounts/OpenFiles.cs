using RetroFs.Disks;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>The life of a handle: when its bytes reach the image, and what becomes of them when they cannot.</summary>
internal sealed class OpenFiles
{
    private readonly ImageScope _scope;
    private readonly DiskIndex _index;
    private readonly FileStore _store;
    private readonly Tree _tree;
    private readonly HashSet<OpenFile> _handles = [];

    public OpenFiles(ImageScope scope, DiskIndex index, FileStore store, Tree tree)
    {
        (_scope, _index, _store, _tree) = (scope, index, store, tree);
        index.Overtaken += OnOvertaken;
    }

    public bool Any => _handles.Count > 0;

    public OpenFile Open(Place place, OpenMode mode)
    {
        Node node = place.RequireFile();
        bool writes = mode.HasFlag(OpenMode.Write), empties = writes && mode.HasFlag(OpenMode.Truncate);
        if (writes && !node.IsScratch)
        {
            _scope.Image.RequireWritable();
            node.RequireUnlocked();
        }

        return Attach(place, node, writes, empties);
    }

    public OpenFile Create(Place place, bool isScratch, bool isLocked)
    {
        _scope.Image.RequireWritable();
        place.RequireVacant();
        if (isScratch)
        {
            Node scratch = _index.NewNode(NodeKind.ScratchFile);
            scratch.Label = scratch.Label with { IsLocked = isLocked };
            _tree.Scratch.RequireSlot();
            OpenFile opened = Attach(place with { Target = null }, scratch, writes: true, empties: true);
            _tree.Scratch.Add(place.Path, scratch);
            return opened;
        }

        // A file that was renamed to a backup name is still in the image, and the new one takes its place there.
        Target<Node> target = place.Target!.Value;
        Node node = target.File ?? (target.Rival is { IsVisible: false } parked ? parked : null) ?? NewFile(target);
        OpenFile handle = Attach(place, node, writes: true, empties: true);
        _index.Add(node);
        handle.Buffer.LocksFile = isLocked;
        try
        {
            _store.Judge(handle.Buffer);
            return handle;
        }
        catch (DiskException error)
        {
            Abandon(handle.Buffer, error, rescues: false);
            Close(handle);
            throw;
        }
    }

    /// <summary>The node's buffer for a form, loaded if no handle has it open.</summary>
    public FileBuffer BufferOf(Node node, Form? form, string path, bool empties = false)
    {
        if (node.BufferFor(form) is { } open)
        {
            return open;
        }

        var buffer = new FileBuffer(node, form, path, _scope.Context.Memory);
        if (!empties && node.Stored is { } file)
        {
            buffer.Load(form!.Read(file), isPartial: form.GetType() != _tree.Show(node).Form.GetType() && !form.Carries(file));
        }

        node.Buffers.Add(buffer);
        return buffer;
    }

    public ItemInfo Describe(FileBuffer buffer) => _tree.Describe(buffer.Node, buffer.Form, buffer.Path);

    public void Write(OpenFile handle, long offset, ReadOnlySpan<byte> data) =>
        Edit(handle, Math.Max(offset + data.Length, handle.Buffer.Length), data, (buffer, bytes) => buffer.Write(offset, bytes));

    public void SetLength(OpenFile handle, long length) => Edit(handle, length, length, (buffer, end) => buffer.SetLength(end));

    public void Flush(OpenFile handle)
    {
        if (handle is { HasUnsaved: true, Failure: null, Buffer: { State: BufferState.Written, Node.Kind: NodeKind.DiskFile } })
        {
            Store(handle.Buffer);
        }

        if (handle.Failure is { } failure)
        {
            throw failure;
        }
    }

    /// <summary>Stores whatever the node's open handles hold, so that a rename moves all of it.</summary>
    public void StoreAll(Node node) => node.Buffers.FindAll(buffer => buffer.State != BufferState.Clean).ForEach(Store);

    public void Close(OpenFile handle)
    {
        if (!_handles.Remove(handle))
        {
            return;
        }

        FileBuffer buffer = handle.Buffer;
        buffer.Handles.Remove(handle);
        _scope.Context.Handles.Take(-1);
        if (buffer is { Node.Kind: NodeKind.DiskFile, State: not BufferState.Clean }
            && (!buffer.HasWriter || (handle.HasUnsaved && buffer.State == BufferState.Written)))
        {
            StoreOrRescue(buffer);
        }

        Release(buffer.Node);
    }

    public void CloseAll() => _handles.ToList().ForEach(Close);

    /// <summary>Drops the buffers that nothing needs any more, and a new file that never got stored.</summary>
    public void Release(Node node)
    {
        foreach (FileBuffer buffer in node.Buffers.FindAll(buffer => buffer.Handles.Count == 0 && !node.IsScratch))
        {
            buffer.Load([]);
            node.Buffers.Remove(buffer);
        }

        if (node is { Kind: NodeKind.DiskFile, Stored: null, Buffers.Count: 0 })
        {
            _index.Remove(node);
        }
    }

    private Node NewFile(Target<Node> target)
    {
        Node node = _index.NewNode(NodeKind.DiskFile);
        (node.Label, node.CreatedAs) = (target.Obstacle is null ? target.Label : throw target.Obstacle, target.Form);
        return node;
    }

    private OpenFile Attach(Place place, Node node, bool writes, bool empties)
    {
        _scope.Context.Handles.Take(1);
        FileBuffer buffer;
        try
        {
            buffer = BufferOf(node, place.Form, place.Path, empties);
        }
        catch (DiskException)
        {
            _scope.Context.Handles.Take(-1);
            throw;
        }

        if (writes)
        {
            (buffer.Form, buffer.Path) = (place.Form, place.Path);
        }

        if (empties)
        {
            buffer.SetLength(0);
        }

        var handle = new OpenFile(_scope, this, buffer, writes);
        buffer.Handles.Add(handle);
        _handles.Add(handle);
        return handle;
    }

    private void Edit<T>(OpenFile handle, long newLength, T argument, Action<FileBuffer, T> edit)
        where T : allows ref struct
    {
        FileBuffer buffer = handle.Buffer;
        if (handle.Failure is not null || !handle.CanWrite || !_handles.Contains(handle))
        {
            throw handle.Failure ?? new DiskException(DiskError.NotPermitted, "the file is not open for writing");
        }

        if (buffer.Node.Kind != NodeKind.DiskFile)
        {
            if (newLength > 0)
            {
                _tree.Scratch.RequireNoPlaceholder(buffer.Path);
            }

            _tree.Scratch.RequireRoom(buffer.Node.IsScratch ? newLength - buffer.Length : 0);
            edit(buffer, argument);
            buffer.Node.Touch();
            return;
        }

        bool hadData = buffer.State == BufferState.Written && buffer.Bytes.Span.ContainsAnyExcept((byte)0);
        try
        {
            edit(buffer.IsPartial && newLength > 0 ? throw Place.PartialForm() : buffer, argument);
            handle.HasUnsaved = true;
            _store.Judge(buffer);
        }
        catch (DiskException error)
        {
            Abandon(buffer, error, rescues: hadData || error.Error is DiskError.InvalidText or DiskError.InvalidContent);
            throw;
        }
    }

    private void Store(FileBuffer buffer)
    {
        try
        {
            _index.Change(() =>
            {
                // Another program's change, noticed only now, may have ended this write.
                Node node = buffer.Node;
                if (buffer.State == BufferState.Clean || node.Kind != NodeKind.DiskFile)
                {
                    return null;
                }

                Written written = _store.Write(
                    node.Stored, node.Label with { IsLocked = node.Label.IsLocked || buffer.LocksFile }, buffer.Form!,
                    buffer.Bytes, node.Wanted, buffer);
                return () => Settle(buffer, written);
            });
        }
        catch (DiskException error)
        {
            buffer.FlushFailure = error;
            throw;
        }
    }

    private void Settle(FileBuffer buffer, Written written)
    {
        Node node = buffer.Node;
        _scope.Warn(buffer.Path, node.Stored is null ? _index.Volume.NameWarning(written.File.Label.Name) : null);
        _scope.Warn(buffer.Path, written.Warning);
        node.Bind(written.File);
        node.Touch();
        (node.Backup, node.Wanted) = (null, default);
        buffer.MarkClean();
        buffer.Handles.ForEach(handle => handle.HasUnsaved = false);
        node.Reload(except: buffer);
        _scope.Announce(buffer.Path, _tree.NameOf(node));
    }

    private void StoreOrRescue(FileBuffer buffer)
    {
        try
        {
            Store(buffer.FlushFailure is { } failure ? throw failure : buffer);
        }
        catch (DiskException error)
        {
            _ = _scope.Refusal(buffer.Path, error);
            Abandon(buffer, error, rescues: buffer.State == BufferState.Written);
        }
    }

    /// <summary>Gives up what was written. The file shows what the image holds again, and its writers fail from now on.</summary>
    private void Abandon(FileBuffer buffer, DiskException error, bool rescues)
    {
        if (rescues)
        {
            _scope.Rescue(buffer, error.Message);
        }

        buffer.Handles.FindAll(handle => handle.CanWrite).ForEach(handle => handle.Failure = error);
        buffer.Node.Wanted = default;
        buffer.Revert();
    }

    private void OnOvertaken(Node node)
    {
        var conflict = new DiskException(
            DiskError.Conflict, "another program changed the file while it was open here; its version was kept");
        node.Reload();
        foreach (FileBuffer buffer in node.Buffers.FindAll(
            buffer => buffer.State != BufferState.Clean || node.Kind == NodeKind.Gone))
        {
            Abandon(buffer, conflict, rescues: buffer.State == BufferState.Written);
        }
    }
}
