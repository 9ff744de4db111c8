using System.IO.Hashing;
using System.Runtime.InteropServices;
using RetroFs.Disks;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Mounts;

namespace RetroFs.Vfs.Collections;

/// <summary>A collection's open images. Past its bounds, the least recently used that no program is using are closed.</summary>
internal sealed class ImageCache(ViewContext context, IImageTree tree, Action<ListingChange> announce) : IDisposable
{
    private readonly Dictionary<string, OpenImage> _images = new(
        OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase);
    private long _clock;

    public bool IsBusy => _images.Values.Any(image => image.IsBusy);

    public long Weight => _images.Values.Sum(image => image.View?.Weight ?? 0);

    /// <summary>An id that is the same whenever the item is opened. Ids of its files count up from it.</summary>
    public static ulong IdOf(TreeItem item) => (XxHash64.HashToUInt64(MemoryMarshal.AsBytes(item.Location.AsSpan())) >> 2) + 1;

    /// <param name="path">The image's path in the collection.</param>
    /// <param name="name">What messages call the image.</param>
    public OpenImage Get(TreeItem item, string path, string name)
    {
        if (!_images.TryGetValue(item.Location, out OpenImage? image) || IsOutdated(image, item))
        {
            Close(item.Location);
            MakeRoom();
            _images[item.Location] = image = Open(item, name);
            image.View?.ListingChanged += change =>
                announce(new ListingChange(path + change.KnownPath, path + change.ListedPath));
        }

        image.LastUse = ++_clock;
        return image;
    }

    public void Dispose() => _images.Keys.ToList().ForEach(Close);

    // An image follows changes to its file for itself, for as long as the file holds a disk.
    private static bool IsOutdated(OpenImage image, TreeItem item)
    {
        if (image.Stamp == item.Stamp || image.IsBusy)
        {
            return false;
        }

        var disk = image.View as ImageView;
        disk?.Image.Refresh();
        return disk?.Image.IsPresent != true;
    }

    private OpenImage Open(TreeItem item, string name)
    {
        FileStamp stamp = item.Stamp;
        try
        {
            (Package package, string? path) = tree.Load(item);
            return new OpenImage(stamp, MountedViews.Open(context, package, path, stamp, item.Location, name, IdOf(item)), null);
        }
        catch (DiskException error)
        {
            return new OpenImage(stamp, null, error.About(item.Name));
        }
    }

    private void MakeRoom()
    {
        while ((_images.Count >= Limits.CachedImages || Weight > Limits.CachedImageBytes)
            && _images.Where(pair => !pair.Value.IsBusy).OrderBy(pair => pair.Value.LastUse).FirstOrDefault().Key is { } oldest)
        {
            Close(oldest);
        }
    }

    private void Close(string location)
    {
        if (_images.Remove(location, out OpenImage? image))
        {
            image.View?.Dispose();
        }
    }
}

/// <summary>An image's view, or the reason it has none.</summary>
internal sealed record OpenImage(FileStamp Stamp, ICachedView? View, DiskException? Failure)
{
    public long LastUse { get; set; }

    public bool IsBusy => View?.IsBusy == true;
}
