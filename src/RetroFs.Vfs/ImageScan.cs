using System.Buffers;
using Microsoft.Win32.SafeHandles;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Collections;
using RetroFs.Vfs.Images;

namespace RetroFs.Vfs;

/// <summary>Finds and reads images without mounting them. Thread-safe.</summary>
public static class ImageScan
{
    /// <summary>
    /// The image files below a folder as a collection would show them, in a stable order; or just the path, if it is no folder.
    /// </summary>
    /// <param name="onFailure">Told of each folder that cannot be read.</param>
    public static IEnumerable<string> FindFiles(string path, Action<DiskException> onFailure)
    {
        string location = RawPath.Find(path);
        if (IHostFiles.Current.Stat(location)?.Kind != FileKind.Folder)
        {
            return [path];
        }

        var tree = new HostFolderTree(ImageFile.FullPath(location));
        return Walk(tree, tree.Root, Path.TrimEndingDirectorySeparator(path), onFailure).Select(image => image.Path);
    }

    /// <summary>Visits the image in a file, or each image of a zip. Only the parts that a visit touches are read.</summary>
    /// <param name="visit">Given the image's name and its catalog, which holds only until the visit ends.</param>
    /// <param name="onFailure">
    /// Given the name and the fault of an image that cannot be read. The fault does not repeat the name.
    /// </param>
    public static void Read(
        string path, ViewOptions options, Action<string, ImageCatalog> visit, Action<string, DiskException> onFailure)
    {
        byte[]? rented = null;
        try
        {
            string location = RawPath.Find(path);
            int length = (int)ImageFile.Stat(location).Length;
            using SafeFileHandle file = ImageFile.Open(location);
            rented = ArrayPool<byte>.Shared.Rent(length);
            var bytes = new ImageBytes(rented.AsMemory(0, length), file);
            if (Package.IsWrapped(bytes.Read(0, Math.Min(length, Package.SignatureLength))))
            {
                Visit(path, Package.Unwrap(Path.GetFileName(path), bytes.All.ToArray()));
            }
            else
            {
                VisitImage(path, path, bytes);
            }
        }
        catch (DiskException error)
        {
            onFailure(path, error);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(rented ?? []);
        }

        void VisitImage(string name, string fileName, ImageBytes bytes) =>
            visit(name, new ImageCatalog(Volumes.Open(bytes, ImageFile.ExtensionOf(fileName), options.Volume), options.View));

        void Visit(string name, Package package)
        {
            if (package.Members is null)
            {
                VisitImage(name, package.Name, new ImageBytes(package.Bytes));
                return;
            }

            var tree = new ZipTree(package, name, default);
            foreach ((string member, TreeItem item) in Walk(tree, tree.Root, name, error => onFailure(name, error)))
            {
                try
                {
                    Visit(member, tree.Load(item).Package);
                }
                catch (DiskException error)
                {
                    onFailure(member, error);
                }
            }
        }
    }

    /// <summary>Every way to read the disk in a file, whatever the disk holds. The fault does not repeat the name.</summary>
    public static IReadOnlyList<IDisk> ReadDisk(string path)
    {
        string location = RawPath.Find(path);
        var package = Package.Unwrap(Path.GetFileName(path), ImageFile.Read(location, ImageFile.Stat(location)));
        return package.Members is null
            ? Containers.Open(new ImageBytes(package.Bytes), ImageFile.ExtensionOf(package.Name))
            : throw new DiskException(DiskError.NotAnImage, "the zip holds several images; unpack the one you want");
    }

    private static IEnumerable<(string Path, TreeItem Item)> Walk(
        IImageTree tree, TreeItem folder, string path, Action<DiskException> onFailure)
    {
        try
        {
            return tree.List(folder).SelectMany(item =>
                item.IsImage ? [(Path.Join(path, item.Name), item)] : Walk(tree, item, Path.Join(path, item.Name), onFailure));
        }
        catch (DiskException error)
        {
            onFailure(error.About(path));
            return [];
        }
    }
}
