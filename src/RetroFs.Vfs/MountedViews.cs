using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Collections;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Mounts;
using RetroFs.Vfs.Saving;

namespace RetroFs.Vfs;

public static class MountedViews
{
    private const ulong RootId = 1;

    /// <summary>The view of an image, an archive or a folder of images.</summary>
    /// <exception cref="DiskException">NotAnImage, NotFound or HostFailure, naming the source.</exception>
    public static IMountedView Open(string source, ViewOptions options)
    {
        var context = new ViewContext(options);
        try
        {
            string shown = ImageFile.FullPath(source), path = RawPath.Find(shown), name = Path.GetFileName(shown);
            if (IHostFiles.Current.Stat(path)?.Kind == FileKind.Folder)
            {
                return new CollectionView(context, new HostFolderTree(path, options.MountPoint), shown, name);
            }

            (byte[] bytes, FileStamp stamp) = options.Version is { } version
                ? (new ImageHistory(source, options).Read(version), default)
                : ImageFile.ReadSettled(options.Host, path);
            string? file = options.Version is null ? path : null;
            ICachedView view = Open(context, Package.Unwrap(name, bytes), file, stamp, shown, name, RootId);
            if (view is ImageView single)
            {
                options.Volume.RequireFit(single.Image.Volume);
                if (options.OnOtherVolumes is { } tell
                    && (single.Image.Volume.NoteOfOthers() ?? single.Image.Volume.NoteOfLooseData()) is { } note)
                {
                    tell(note);
                }
            }

            if (!options.ReadOnly)
            {
                ImageWriter.RemoveLitter(path, options);
            }

            return view;
        }
        catch (DiskException error)
        {
            throw error.About(source);
        }
    }

    /// <param name="path">The host file, or null for a member of a zip.</param>
    /// <param name="name">What messages call it.</param>
    internal static ICachedView Open(
        ViewContext context, Package package, string? path, FileStamp stamp, string source, string name, ulong rootId) =>
        package.Members is null
            ? new ImageView(context, new LoadedImage(path, stamp, package, context.Options, name), source, rootId)
            : new CollectionView(context, new ZipTree(package, source, stamp), source, name, package.Bytes.Length);
}
