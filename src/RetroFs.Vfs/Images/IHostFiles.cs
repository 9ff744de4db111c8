using Microsoft.Win32.SafeHandles;

namespace RetroFs.Vfs.Images;

/// <summary>What saving and finding images needs of the host, beyond what .NET offers.</summary>
internal interface IHostFiles
{
    static IHostFiles Current { get; } = OperatingSystem.IsWindows() ? new WindowsFiles() : new UnixFiles();

    /// <summary>Null when there is no such file, or it is out of reach.</summary>
    FileStamp? Stat(string path, bool followLink = true);

    /// <summary>A folder's names and kinds. Touches none of the items, since a link may lead into our own mount.</summary>
    List<(string Name, FileKind Kind)> List(string folder);

    /// <summary>Opens a file without keeping any other program from writing or replacing it.</summary>
    SafeFileHandle OpenForReading(string path);

    /// <summary>Whether this user may write the file, or make files in the folder.</summary>
    bool MayWrite(string path);

    /// <summary>Keeps other RetroFs processes from saving the image. Null while one of them has the lock.</summary>
    IDisposable? TryLock(string path);

    /// <summary>Makes a file that must not exist, readable by nobody who could not read <paramref name="original"/>.</summary>
    SafeFileHandle CreateReplacement(string path, string original);

    /// <summary>Gives the replacement the original's mode, owner and attributes. False if the owner could not be kept.</summary>
    bool CopyMetadata(string original, FileStamp stamp, SafeFileHandle replacement);

    /// <summary>Makes a file's content durable, or throws.</summary>
    void Sync(SafeFileHandle file);

    /// <summary>Makes a rename in the folder durable, where the host can.</summary>
    void SyncFolder(string folder);
}
