using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.History;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Mounts;
using RetroFs.Vfs.Saving;

namespace RetroFs.Vfs;

/// <summary>
/// Changes to one image without a mount, by the mounted view's names and rules. Paths are as in <see cref="IMountedView"/>.
/// </summary>
public sealed class ImageEditor
{
    /// <summary>No longer host file can be stored, so a caller need not read one.</summary>
    public const int LongestFile = Limits.FileBytes;

    private readonly ImageView _view;

    private ImageEditor(ImageView view) => _view = view;

    /// <summary>For finding, deleting, locking and renaming.</summary>
    public IMountedView View => _view;

    /// <summary>For a change that the view need not follow, because it is the only one.</summary>
    internal IVolume Volume => _view.Image.Volume;

    /// <summary>Saves all the edits as one change, or none if any throws.</summary>
    /// <param name="edits">Run again, from the start, if another program writes the image meanwhile.</param>
    public static void Edit(string image, ViewOptions options, Action<ImageEditor> edits)
    {
        using IMountedView opened = MountedViews.Open(image, options);
        ImageView view = opened as ImageView
            ?? throw new DiskException(DiskError.NotAnImage, $"{image}: it holds several images; name one that is not in a zip");
        bool isEditing = false;
        try
        {
            view.Image.Change(() =>
            {
                isEditing = true;
                edits(new ImageEditor(view));
                isEditing = false;
            });
        }
        catch (DiskException error) when (!isEditing)
        {
            throw error.About(image);
        }
    }

    /// <summary>Writes a new image file, whole or not at all. One that it overwrites stays in the history.</summary>
    public static void Create(string image, ReadOnlySpan<byte> bytes, bool overwrite, ViewOptions? options = null)
    {
        options ??= new ViewOptions();
        try
        {
            string path = ImageFile.FullPath(image);
            if (!Path.Exists(path))
            {
                ImageWriter.Create(path, bytes, options.Host);
            }
            else if (overwrite)
            {
                Overwrite(path, [.. bytes], options);
            }
            else
            {
                throw new DiskException(DiskError.AlreadyExists, "the file exists");
            }
        }
        catch (DiskException error)
        {
            throw error.About(image);
        }
    }

    /// <summary>Stores a file as copying it to that name would, and returns its listed path.</summary>
    public string Put(string path, ReadOnlyMemory<byte> bytes, bool locked) =>
        _view.Transfers.Put(path, new Parcel(bytes, locked), replace: true);

    /// <summary>Recovers a deleted file, and returns its listed path.</summary>
    public string Undelete(string path) => _view.Transfers.Undelete(path);

    private static void Overwrite(string path, byte[] bytes, ViewOptions options)
    {
        new Obstacles(path, options.Host).Require(ImageFile.Stat(path));
        using var writer = ImageWriter.Acquire(path, options);
        (byte[] old, FileStamp stamp) = ImageFile.ReadSettled(options.Host, path);
        var revision = Revision.Between(old, bytes);
        if (!revision.Delta.IsEmpty)
        {
            new Recorder(path, options, new Messenger(options, Path.GetFileName(path)))
                .SaveOnce(writer, revision, stamp, VersionAuthor.RetroFs);
        }
    }
}
