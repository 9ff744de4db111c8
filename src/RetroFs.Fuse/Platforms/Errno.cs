using RetroFs.Disks;

namespace RetroFs.Fuse.Platforms;

/// <summary>Error numbers. The constants are the same on every platform.</summary>
internal sealed record Errno(
    int ENAMETOOLONG, int ENOTEMPTY, int ENOATTR, int ENOTSUP, int EILSEQ, int ENOTCONN, int ECONNABORTED)
{
    public const int EPERM = 1, ENOENT = 2, EINTR = 4, EIO = 5, ENXIO = 6, E2BIG = 7, EACCES = 13, EBUSY = 16, EEXIST = 17;
    public const int EXDEV = 18;
    public const int ENOTDIR = 20, EISDIR = 21, EINVAL = 22, EMFILE = 24, EFBIG = 27, ENOSPC = 28, EROFS = 30, ERANGE = 34;

    public int Of(DiskError error) => error switch
    {
        DiskError.NotFound or DiskError.FolderNotFound => ENOENT,
        DiskError.AlreadyExists => EEXIST,
        DiskError.Locked => EACCES,
        DiskError.ReadOnly => EROFS,
        DiskError.DiskFull or DiskError.CatalogFull or DiskError.HostDiskFull => ENOSPC,
        DiskError.FileTooLarge => EFBIG,
        DiskError.NameTooLong => ENAMETOOLONG,
        DiskError.InvalidName or DiskError.InvalidContent or DiskError.InvalidArgument => EINVAL,
        DiskError.InvalidText => EILSEQ,
        DiskError.IsAFolder => EISDIR,
        DiskError.NotAFolder => ENOTDIR,
        DiskError.FolderNotEmpty => ENOTEMPTY,
        DiskError.NotPermitted => EPERM,
        DiskError.CrossDevice => EXDEV,
        DiskError.NoSuchAttribute => ENOATTR,
        DiskError.TooManyOpenFiles => EMFILE,
        DiskError.Conflict => EBUSY,
        _ => EIO,
    };
}
