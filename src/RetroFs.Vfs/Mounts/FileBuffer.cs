using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>A file's host bytes, shared by the handles that have it open in one form.</summary>
/// <remarks>They stay as written until the last close, so that an import never changes a file under its writer.</remarks>
internal sealed class FileBuffer(Node node, Form? form, string path, Allowance memory)
{
    private byte[] _bytes = [];
    private bool _hasGap;
    private bool _isLengthFinal;

    public Node Node { get; set; } = node;

    /// <summary>Null for a scratch file.</summary>
    public Form? Form { get; set; } = form;

    /// <summary>The name that its writer knows it by.</summary>
    public string Path { get; set; } = path;

    public List<OpenFile> Handles { get; } = [];

    public BufferState State { get; private set; }

    public int Length { get; private set; }

    /// <summary>
    /// How many bytes from the start are known to be the writer's own, rather than old content or a gap to be filled.
    /// </summary>
    public int Settled { get; private set; }

    /// <summary>Whether the writer has stated the length and written up to it, as Explorer and Notepad do.</summary>
    public bool IsComplete => _isLengthFinal && Settled == Length && Length > 0;

    /// <summary>Whether the form shows only part of the file, so that nothing but replacing it whole is safe.</summary>
    public bool IsPartial { get; private set; }

    /// <summary>The room that storing it will take beyond what the file has.</summary>
    public Room Claim { get; set; }

    /// <summary>Why the present bytes could not be stored. The caller was told, so they are not tried again.</summary>
    public DiskException? FlushFailure { get; set; }

    /// <summary>Whether the file was created with a mode that locks it.</summary>
    public bool LocksFile { get; set; }

    public bool HasWriter => Handles.Exists(handle => handle.CanWrite);

    public ReadOnlyMemory<byte> Bytes => _bytes.AsMemory(0, Length);

    public void Load(byte[] bytes, bool isPartial = false)
    {
        memory.Take(bytes.Length - _bytes.Length);
        (_bytes, Length, Settled, IsPartial, _hasGap, _isLengthFinal) = (bytes, bytes.Length, 0, isPartial, false, false);
        MarkClean();
    }

    /// <summary>Goes back to what the image holds.</summary>
    public void Revert()
    {
        MarkClean();
        try
        {
            if (Node.Kind == NodeKind.DiskFile)
            {
                Load(Node.Stored is null ? [] : Form!.Read(Node.Stored), Node.Stored is not null && !Form!.Carries(Node.Stored));
            }
        }
        catch (DiskException error)
        {
            // The handles keep the bytes they have. The next open tries the image, and reports the fault.
            Handles.FindAll(handle => handle.CanWrite).ForEach(handle => handle.Failure ??= error);
            Node.Orphan(other => other == this);
        }
    }

    public void MarkClean() => (State, Claim, FlushFailure, LocksFile) = (BufferState.Clean, default, null, false);

    public int Read(long offset, Span<byte> destination) => Bytes.Span.ReadAt(offset, destination);

    public void Write(long offset, ReadOnlySpan<byte> data)
    {
        int start = Bounded(offset), end = Bounded(offset + data.Length);
        bool continues = start <= Settled || (start == Length && !_hasGap);
        if (end > Length)
        {
            _hasGap |= start > Length;
            _isLengthFinal = false;
            Resize(end);
        }

        data.CopyTo(_bytes.AsSpan(start));
        Settled = continues ? Math.Max(Settled, end) : Settled;
        (State, FlushFailure) = (BufferState.Written, null);
    }

    public void SetLength(long length)
    {
        _hasGap = length > 0 && (_hasGap || length > Length);
        Resize(Bounded(length));
        (Settled, _isLengthFinal, FlushFailure) = (Math.Min(Settled, Length), true, null);
        IsPartial &= Length > 0;
        State = Length == 0 ? BufferState.Emptied : BufferState.Written;
    }

    private static int Bounded(long position) => position is >= 0 and <= Limits.FileBytes
        ? (int)position
        : throw new DiskException(
            DiskError.FileTooLarge, $"no file here can be longer than {Limits.FileBytes / Limits.Megabyte} MB");

    private void Resize(int length)
    {
        if (length > _bytes.Length)
        {
            int capacity = Math.Clamp(_bytes.Length * 2, length, Limits.FileBytes);
            memory.Take(capacity - _bytes.Length);
            Array.Resize(ref _bytes, capacity);
        }

        _bytes.AsSpan(Length, Math.Max(length - Length, 0)).Clear();
        Length = length;
    }
}

internal enum BufferState
{
    Clean,
    /// <summary>Created or emptied, and stored only at the last close, since a shell flushes before it writes.</summary>
    Emptied,
    Written,
}
