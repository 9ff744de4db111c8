namespace RetroFs.Vfs;

/// <summary>What a user sees in a mount. A host adapter translates its calls to these, and holds no rule of its own.</summary>
/// <remarks>
/// Thread-safe. Paths start with <c>/</c> and use it between names. Every failure is a
/// <see cref="Disks.DiskException"/>, and a refusal has already been reported as a <see cref="Notice"/>.
/// Disposing stores what open files hold, and rescues what can never be stored.
/// </remarks>
public interface IMountedView : IDisposable
{
    /// <summary>Raised under the view's lock when a name is listed otherwise than the host made or knows it.</summary>
    event Action<ListingChange>? ListingChanged;

    /// <summary>The full path of the image or folder.</summary>
    string Source { get; }

    /// <summary>A name for the volume.</summary>
    string Label { get; }

    /// <summary>Why changes are refused at present, or null.</summary>
    string? ReadOnlyReason { get; }

    /// <summary>The item at a path, or null if the last name is missing. Throws FolderNotFound if an earlier one is.</summary>
    ItemInfo? Find(string path);

    /// <summary>A folder's items, without <c>.</c> and <c>..</c>.</summary>
    IReadOnlyList<ItemInfo> List(string path);

    /// <summary>The space of the disk that holds the path.</summary>
    SpaceInfo GetSpace(string path);

    IOpenFile Open(string path, OpenMode mode);

    /// <summary>Makes a file, which must not exist, and opens it to read and write even if the mode locks it.</summary>
    IOpenFile Create(string path, UnixFileMode mode);

    void CreateFolder(string path);

    /// <summary>Deletes a file. Handles that are open on it go on working.</summary>
    void Delete(string path);

    void DeleteFolder(string path);

    /// <summary>Throws what deleting the file or folder would throw, for hosts whose delete cannot fail.</summary>
    void CheckDelete(string path);

    /// <summary>Renames a file or folder. Another spelling of the same file is no collision.</summary>
    void Rename(string from, string to, bool replace);

    /// <summary>Sets the lock. Accepted and ignored on a folder.</summary>
    void SetLocked(string path, bool locked);

    /// <summary>Sets the AMSDOS system bit. Accepted and ignored where there is none.</summary>
    void SetHidden(string path, bool hidden);

    IReadOnlyList<string> ListAttributes(string path);

    /// <summary>An extended attribute's value, or null if the item has none of that name.</summary>
    byte[]? GetAttribute(string path, string name);

    /// <summary>Sets an extended attribute. Those that are not ours are kept in memory until unmount.</summary>
    void SetAttribute(string path, string name, ReadOnlySpan<byte> value);

    void RemoveAttribute(string path, string name);
}

/// <param name="Name">The listed name, which may differ from the one asked for by more than case.</param>
/// <param name="Id">Stable, unique, never 0, and the same under every spelling.</param>
/// <param name="Modified">In UTC.</param>
public readonly record struct ItemInfo(
    string Name, ulong Id, bool IsFolder, long Length, DateTime Modified, bool IsLocked, bool IsHidden);

public readonly record struct SpaceInfo(int UnitSize, long TotalUnits, long FreeUnits, long TotalSlots, long FreeSlots);

/// <summary>The item that the host knows as <paramref name="KnownPath"/> is listed as <paramref name="ListedPath"/>.</summary>
public readonly record struct ListingChange(string KnownPath, string ListedPath);

[Flags]
public enum OpenMode
{
    Read = 0,
    Write = 1,
    /// <summary>With <see cref="Write"/>: empties the file.</summary>
    Truncate = 2,
}
