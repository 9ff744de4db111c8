using RetroFs.Disks;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Mounts;

/// <summary>One image within a mount: runs each operation under the lock on fresh content, and names it in messages.</summary>
internal sealed class ImageScope(ViewContext context, LoadedImage image, string name)
{
    private DiskException? _lastRefusal;

    public event Action<ListingChange>? ListingChanged;

    public ViewContext Context => context;

    public LoadedImage Image => image;

    public Lock Gate => context.Gate;

    public T Run<T>(string path, Func<T> operation)
    {
        lock (Gate)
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

    /// <summary>A failed handle repeats its failure at every call, which is reported once.</summary>
    public DiskException Refusal(string path, DiskException error)
    {
        bool isRepeat = error == _lastRefusal;
        _lastRefusal = error;
        return isRepeat ? error.About(Subject(path)) : context.Refusal(Subject(path), error);
    }

    public void Warn(string path, string? warning)
    {
        if (warning is not null)
        {
            context.Warn(Subject(path), warning);
        }
    }

    public void Rescue(FileBuffer buffer, string reason) => context.Rescue(Subject(buffer.Path), reason, buffer.Bytes.Span);

    /// <summary>Tells the host if a file that it made or changed under one name is listed under another.</summary>
    public void Announce(string path, string listedName)
    {
        if (ViewPath.NameOf(path) != listedName)
        {
            ListingChanged?.Invoke(new ListingChange(path, ViewPath.Join(ViewPath.FolderOf(path), listedName)));
        }
    }

    private string Subject(string path) => path == ViewPath.Root ? name : name + path;
}
