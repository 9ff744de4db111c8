using Microsoft.Win32.SafeHandles;
using RetroFs.Disks;

namespace RetroFs.Vfs.Images;

/// <summary>Reads an image file of the host, within the size limit.</summary>
internal static class ImageFile
{
    public static DiskException TooLarge(string what) =>
        new(DiskError.NotAnImage, $"{what} over {Limits.ImageBytes / Limits.Megabyte} MB, which no supported disk image is");

    /// <summary>The extension in lower case, without the dot.</summary>
    public static string ExtensionOf(string name) =>
        Path.GetExtension(name.AsSpan()).TrimStart('.').ToString().ToLowerInvariant();

    public static string FullPath(string path) => path.Length == 0 || path.Contains('\0')
        ? throw new DiskException(DiskError.NotFound, "no such file")
        : Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    /// <summary>The stamp of a file that is safe to read whole.</summary>
    public static FileStamp Stat(string path) => IHostFiles.Current.Stat(path) switch
    {
        null when path.Contains('\uFFFD') =>
            throw new DiskException(DiskError.NotFound, "no such file; write each byte of its name that is not UTF-8 as %XX"),
        null => throw new DiskException(DiskError.NotFound, "no such file, or its folder is closed to this user"),
        { Kind: FileKind.Folder } => throw new DiskException(DiskError.NotAnImage, "a folder, not a disk image"),
        { Kind: not FileKind.File } => throw new DiskException(DiskError.NotAnImage, "not a disk image: not an ordinary file"),
        { Length: > Limits.ImageBytes } => throw TooLarge("the file is"),
        { } stamp => stamp,
    };

    public static SafeFileHandle Open(string path)
    {
        try
        {
            return IHostFiles.Current.OpenForReading(path);
        }
        catch (Exception error) when (HostErrors.IsFailure(error))
        {
            throw HostErrors.Translate("cannot open the image", error);
        }
    }

    /// <summary>Fills the buffer from the start of the file.</summary>
    public static void Read(string path, Memory<byte> buffer)
    {
        using SafeFileHandle file = Open(path);
        _ = new ImageBytes(buffer, file).All;
    }

    public static byte[] Read(string path, FileStamp stamp)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)stamp.Length);
        Read(path, bytes);
        return bytes;
    }
}
