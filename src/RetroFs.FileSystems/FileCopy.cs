namespace RetroFs.FileSystems;

/// <summary>A stored file held in memory. It outlives every change, and any volume of its family can store it again.</summary>
public sealed class FileCopy : StoredFile
{
    private readonly FileContent _content;

    /// <exception cref="Disks.DiskException">Damaged.</exception>
    public FileCopy(StoredFile file)
    {
        _content = file.ReadContent();
        Slot = file.Slot;
        Label = file.Label;
        DisplayName = file.DisplayName;
        StatedUnits = file.StatedUnits;
        HasHoles = file.HasHoles;
        LastRecordBytes = file.LastRecordBytes;
        ResourceFork = file.ResourceFork is { } fork ? new FileCopy(fork) : null;
    }

    public override int Slot { get; }

    public override FileLabel Label { get; }

    public override string DisplayName { get; }

    public override int StatedUnits { get; }

    public override string? Damage => null;

    public override int Length => _content.Bytes.Length;

    public override bool HasHoles { get; }

    public override int LastRecordBytes { get; }

    public override StoredFile? ResourceFork { get; }

    public override void Read(int offset, Span<byte> destination) =>
        _content.Bytes.Span.Slice(offset, destination.Length).CopyTo(destination);

    public override FileContent ReadContent() => _content;
}
