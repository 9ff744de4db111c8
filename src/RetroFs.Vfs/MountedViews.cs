namespace RetroFs.Vfs;

public static class MountedViews
{
    /// <summary>The view of an image, an archive or a folder of images.</summary>
    /// <exception cref="Disks.DiskException">NotAnImage, NotFound or HostFailure, naming the source.</exception>
    public static IMountedView Open(string source, ViewOptions options) => throw new NotImplementedException();
}
