namespace RetroFs.Disks;

public enum DiskError
{
    /// <summary>Not a supported container or file system, or past the size limit.</summary>
    NotAnImage,
    /// <summary>A sector cannot be read, or a file's structure makes no sense.</summary>
    Damaged,
    NotFound,
    /// <summary>A folder on the way to the name does not exist.</summary>
    FolderNotFound,
    AlreadyExists,
    /// <summary>The file's lock forbids it.</summary>
    Locked,
    /// <summary>The disk or the mount cannot be written.</summary>
    ReadOnly,
    DiskFull,
    CatalogFull,
    FileTooLarge,
    NameTooLong,
    InvalidName,
    /// <summary>Text holds a character that the machine does not have.</summary>
    InvalidText,
    /// <summary>Content that cannot become a file of that type, such as a listing with a syntax error.</summary>
    InvalidContent,
    InvalidArgument,
    IsAFolder,
    NotAFolder,
    FolderNotEmpty,
    /// <summary>The disk has no such thing: a subfolder, a link.</summary>
    NotPermitted,
    /// <summary>A rename that only a copy and a delete can do.</summary>
    CrossDevice,
    NoSuchAttribute,
    TooManyOpenFiles,
    /// <summary>Another program changed the file while it was being written here.</summary>
    Conflict,
    /// <summary>The host's own disk has no room for the image.</summary>
    HostDiskFull,
    /// <summary>The host could not read or write the image file.</summary>
    HostFailure,
    /// <summary>FUSE or WinFsp is missing, or this user may not use it.</summary>
    NoDriver,
    /// <summary>The host failed in the middle of a save, and the image file may not be as it was.</summary>
    Interrupted,
}
