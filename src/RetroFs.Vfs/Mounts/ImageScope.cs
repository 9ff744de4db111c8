using RetroFs.Disks;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Mounts;

/// <summary>One image within a mount: runs each operation under the lock on fresh content, and names it in messages.</summary>
internal sealed class ImageScope(ViewContext context, LoadedImage image)
{
    public event Action<ListingChange>? ListingChanged;

    public ViewContext Context => context;

    public LoadedImage Image => image;

    public Gate Gate => image.Gate;

    public T Run<T>(string path, Func<T> operation)
    {
        using (Gate.Enter())
        {
            try
            {
                image.Refresh();
                return operation();
            }
            catch (DiskException error)
            {
                throw Refusal(path, error);
            }
        }
    }

    public void Run(string path, Action operation) => Run(path, () =>
    {
        operation();
        return true;
    });

    public DiskException Refusal(string path, DiskException error) => image.Messenger.Refusal(path, error);

    public void Warn(string path, string? warning) => image.Messenger.Warn(path, warning);

    public void Rescue(FileBuffer buffer, string reason) => image.Messenger.Rescue(buffer.Path, reason, buffer.Bytes.Span);

    /// <summary>Tells the host if a file that it made or changed under one name is listed under another.</summary>
    public void Announce(string path, string listedName)
    {
        if (ViewPath.NameOf(path) != listedName)
        {
            ListingChanged?.Invoke(new ListingChange(path, ViewPath.Join(ViewPath.FolderOf(path), listedName)));
        }
    }
}
