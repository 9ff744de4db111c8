using RetroFs.Disks;

namespace RetroFs.Service;

/// <summary>Keeps a process that runs as root away from paths that another user could point elsewhere.</summary>
/// <remarks>What passes can only be changed by root afterwards, so there is no gap between the check and the use.</remarks>
internal static class RootPaths
{
    private const int MostLinks = 40;
    private const UnixFileMode OthersWrite = UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;
    private const UnixFileMode NewFolderMode = (UnixFileMode)0b111_101_101;

    public static bool Apply => !OperatingSystem.IsWindows() && Unix.UserId == 0;

    /// <summary>For a file whose content root obeys: nobody else may edit it or replace it.</summary>
    public static void RequireOwnContent(string path)
    {
        (string real, UnixItem item) = Follow(path, makeFolders: false);
        RequireClosed(real, item);
    }

    /// <summary>For an image, which may be anybody's as long as nobody else can put another file in its place.</summary>
    public static void RequireFixed(string path)
    {
        (string real, UnixItem item) = Follow(path, makeFolders: false);
        if (item.IsFolder)
        {
            RequireClosed(real, item);
        }
    }

    /// <summary>For a folder, which is made if it is missing.</summary>
    public static void RequireFolder(string path) => Follow(path, makeFolders: true);

    private static (string Real, UnixItem Item) Follow(string path, bool makeFolders)
    {
        var names = new Stack<string>(Enumerable.Reverse(path.Split('/', StringSplitOptions.RemoveEmptyEntries)));
        string place = "/";
        for (int links = 0; names.TryPop(out string? name);)
        {
            UnixItem folder = Describe(place);
            // In a sticky folder such as /tmp, only a name's owner can replace it.
            bool isShared = IsRoots(folder)
                && (folder.Permissions & OthersWrite) != 0
                && folder.Permissions.HasFlag(UnixFileMode.StickyBit);
            if (!isShared)
            {
                RequireClosed(place, folder);
            }

            string next = Path.GetFullPath(name, place);
            UnixItem? found = Unix.Describe(next);
            if (found is null && makeFolders && !OperatingSystem.IsWindows())
            {
                if (!isShared && names.Count == 0)
                {
                    // Its maker finishes the job. This may also be a dead mount, which cannot be described.
                    return (next, folder);
                }

                Directory.CreateDirectory(next, NewFolderMode);
            }

            UnixItem item = found ?? Describe(next);
            if (isShared && !IsRoots(item))
            {
                throw Untrusted(next);
            }

            if (!item.IsLink)
            {
                place = next;
                continue;
            }

            string target = ++links <= MostLinks && new FileInfo(next).LinkTarget is { } text
                ? text
                : throw new DiskException(DiskError.HostFailure, $"{path}: its links form a loop");
            Array.ForEach([.. Enumerable.Reverse(target.Split('/', StringSplitOptions.RemoveEmptyEntries))], names.Push);
            place = target.StartsWith('/') ? "/" : place;
        }

        return (place, Describe(place));
    }

    private static UnixItem Describe(string path) =>
        Unix.Describe(path) ?? throw new DiskException(DiskError.NotFound, $"{path}: no such file or folder");

    // In a user namespace the system's own folders have another number, and whoever owns "/" controls all anyway.
    private static bool IsRoots(UnixItem item) => item.Owner == 0 || item.Owner == Describe("/").Owner;

    private static void RequireClosed(string path, UnixItem item)
    {
        if (!IsRoots(item) || (item.Permissions & OthersWrite) != 0)
        {
            throw Untrusted(path);
        }
    }

    private static DiskException Untrusted(string path) => new(
        DiskError.NotPermitted,
        $"{path}: another user can change it, so a service that runs as root will not use it; "
        + "run the service as that user, or let only root write there");
}
