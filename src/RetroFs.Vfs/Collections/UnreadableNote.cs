using System.Text;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Mounts;

namespace RetroFs.Vfs.Collections;

/// <summary>The one file in the folder of an image that cannot be mounted, which says why.</summary>
internal sealed class UnreadableNote(TreeItem image, DiskException failure) : IOpenFile
{
    public const string Name = "UNREADABLE.txt";

    private readonly byte[] _text = Encoding.UTF8.GetBytes($"{ControlPictures.Show(failure.Message)}\n");

    public ItemInfo Info =>
        new(Name, ImageCache.IdOf(image) + 1, IsFolder: false, _text.Length, image.Stamp.ModifiedUtc, IsLocked: true,
            IsHidden: false);

    public int Read(long offset, Span<byte> destination) => _text.ReadAt(offset, destination);

    public void Write(long offset, ReadOnlySpan<byte> data) => throw Refusal();

    public void Append(ReadOnlySpan<byte> data) => throw Refusal();

    public void SetLength(long length) => throw Refusal();

    public void Flush()
    {
    }

    public void Dispose()
    {
    }

    private static DiskException Refusal() => new(DiskError.ReadOnly, $"{Name} cannot be changed");
}
