using System.Buffers;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Images;

/// <summary>
/// An image in memory, kept equal to its file: it follows other programs' changes, and saves ours as transactions.
/// </summary>
/// <remarks>Only a thread that holds <see cref="Gate"/> may use it or its volume, and its events are raised under it.</remarks>
internal sealed class LoadedImage : IDisposable
{
    private const int Attempts = 20;

    // A write in the same tick of the host's clock as our read leaves the stamp as it was, and so may a write through
    // a mapping. So the content is compared once that tick has passed, and then at intervals.
    private const int TickMilliseconds = 20, IntervalMilliseconds = 1000;

    private readonly string? _path;
    private readonly ViewOptions _options;
    private Package _package;
    private FileStamp _stamp;
    private long _nextComparison = Environment.TickCount64 + TickMilliseconds;
    private DiskException? _fault;
    private bool _isChanging;
    private (ChangeGroup Group, byte[] Before)? _latest;

    /// <param name="path">The host file, or null for a member of a zip, which never changes.</param>
    /// <param name="name">What messages call the image.</param>
    public LoadedImage(string? path, FileStamp stamp, Package package, ViewOptions options, string name)
    {
        Messenger = new Messenger(options, name);
        _path = path;
        _stamp = stamp;
        _package = package;
        _options = options;
        Volume = Open(package);
    }

    /// <summary>
    /// Raised when <see cref="Volume"/> holds another program's change. The volume before it is still readable.
    /// </summary>
    public event Action? ChangedElsewhere;

    /// <summary>Raised when a change has failed or been taken back, and <see cref="Volume"/> opened anew.</summary>
    public event Action? Restored;

    public Gate Gate { get; } = new();

    public Messenger Messenger { get; }

    /// <summary>Whether it follows a file that an emulator still holds, and so must stay open. Needs no gate.</summary>
    public bool IsWatching { get; private set; }

    /// <summary>Any change may put another object here, whose files have the same slots.</summary>
    public IVolume Volume { get; private set; }

    public DateTime Modified => _stamp.ModifiedUtc;

    public bool IsPresent => _fault is null;

    public int Length => _package.Bytes.Length;

    public string? ReadOnlyReason =>
        _options.ReadOnly ? "it was mounted read-only"
        : _path is null || _package.Depth > 0 ? "the image is inside a zip or gzip; unpack it to change it"
        : ImageWriter.Obstacle(_path, _stamp) ?? Volume.ReadOnlyReason;

    /// <summary>Takes up a change that another program has made. A failure is kept for <see cref="RequirePresent"/>.</summary>
    public void Refresh()
    {
        if (_path is not null && !_isChanging
            && (_fault is not null || IHostFiles.Current.Stat(_path) != _stamp || Environment.TickCount64 >= _nextComparison))
        {
            Reload(_path);
        }
    }

    public bool IsSameFileAs(LoadedImage other) => _stamp == other._stamp;

    /// <summary>Throws while the file is gone or holds no readable disk.</summary>
    public void RequirePresent()
    {
        if (_fault is not null)
        {
            throw new DiskException(DiskError.HostFailure, $"the image is no longer usable: {_fault.Message}", _fault);
        }
    }

    public void RequireWritable()
    {
        RequirePresent();
        if (ReadOnlyReason is { } reason)
        {
            throw new DiskException(DiskError.ReadOnly, $"the disk is read-only: {reason}");
        }
    }

    /// <summary>Applies a change to the newest content and saves it, or leaves no trace. It may be run more than once.</summary>
    /// <remarks>A change inside another is saved, or undone, with the outer one.</remarks>
    public void Change(Action change, ChangeGroup? group = null)
    {
        if (_isChanging)
        {
            change();
            return;
        }

        RequireWritable();
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            using var writer = ImageWriter.Acquire(_path!);
            Reload(_path!);
            RequireWritable();
            if (TryChange(writer, change, group))
            {
                return;
            }
        }

        throw new DiskException(DiskError.Conflict, "another program keeps writing the image; try again when it has finished");
    }

    /// <summary>Gives the image the very bytes that it had before a group's first change, and saves it.</summary>
    /// <returns>False, having done nothing, unless the group has changed the image and nothing else has since.</returns>
    public bool TakeBack(ChangeGroup group)
    {
        RequireWritable();
        using var writer = ImageWriter.Acquire(_path!);
        Reload(_path!);
        RequireWritable();
        if (_latest is not var (latest, before) || latest != group || !Save(writer, before))
        {
            return false;
        }

        _latest = null;
        Restored?.Invoke();
        return true;
    }

    public void Dispose() => IsWatching = false;

    private bool TryChange(ImageWriter writer, Action change, ChangeGroup? group)
    {
        byte[] bytes = _package.Bytes, rented = ArrayPool<byte>.Shared.Rent(bytes.Length);
        Span<byte> before = rented.AsSpan(0, bytes.Length);
        bytes.CopyTo(before);
        bool isKept = false;
        _isChanging = true;
        try
        {
            change();
            ReadOnlySpan<byte> after = Volume.Disk.Seal().Span;
            bool isSame = after.SequenceEqual(before);
            isKept = isSame || Save(writer, after);
            if (isKept && !isSame && (group is null || _latest?.Group != group))
            {
                _latest = group is null ? null : (group, before.ToArray());
            }

            return isKept;
        }
        finally
        {
            _isChanging = false;
            if (!isKept)
            {
                before.CopyTo(bytes);
                Volume = Open(_package);
                Restored?.Invoke();
            }

            ArrayPool<byte>.Shared.Return(rented);
        }
    }

    private bool Save(ImageWriter writer, ReadOnlySpan<byte> bytes)
    {
        // Sealing may have moved the image to a buffer of another size.
        Package package = bytes == _package.Bytes ? _package : _package with { Bytes = bytes.ToArray() };
        IVolume volume = ReferenceEquals(package, _package) ? Volume : Open(package);
        SaveOutcome outcome = writer.Replace(bytes, _stamp, _options.OnSaveStep);
        if (outcome == SaveOutcome.Overtaken)
        {
            return false;
        }

        (_package, Volume) = (package, volume);
        // A write between the rename and this stamp is caught by the next comparison.
        _stamp = IHostFiles.Current.Stat(_path!) ?? default;
        _nextComparison = Environment.TickCount64 + TickMilliseconds;
        if (outcome == SaveOutcome.SavedWithNewOwner)
        {
            Messenger.Warn(ViewPath.Root, "the image belonged to another user, and saving made it yours");
        }

        return true;
    }

    private void Reload(string path)
    {
        bool isChanged;
        try
        {
            FileStamp stamp = ImageFile.Stat(path);
            isChanged = _package.Depth > 0 ? stamp != _stamp : !Matches(path, stamp);
            if (isChanged)
            {
                var package = Package.Unwrap(Path.GetFileName(path), ImageFile.Read(path, stamp));
                (Volume, _package) = (Open(package), package);
                _latest = null;
            }

            _nextComparison = Environment.TickCount64 + (isChanged || stamp != _stamp ? TickMilliseconds : IntervalMilliseconds);
            (_stamp, _fault) = (stamp, null);
        }
        catch (DiskException error)
        {
            _fault = error;
            return;
        }

        if (isChanged)
        {
            ChangedElsewhere?.Invoke();
        }
    }

    private bool Matches(string path, FileStamp stamp)
    {
        if (stamp.Length != Length)
        {
            return false;
        }

        byte[] rented = ArrayPool<byte>.Shared.Rent(Length);
        ImageFile.Read(path, rented.AsMemory(0, Length));
        bool matches = rented.AsSpan(0, Length).SequenceEqual(_package.Bytes);
        ArrayPool<byte>.Shared.Return(rented);
        return matches;
    }

    private IVolume Open(Package package) => package.Members is null
        ? Volumes.Open(new ImageBytes(package.Bytes), ImageFile.ExtensionOf(package.Name), _options.Volume)
        : throw new DiskException(DiskError.NotAnImage, "the zip holds several images; unpack the one to change");
}
