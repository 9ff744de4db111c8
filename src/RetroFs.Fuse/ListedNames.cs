namespace RetroFs.Fuse;

/// <summary>
/// Counts the names that the kernel has been shown, and says when it should forget them. Used on the loop's thread.
/// </summary>
/// <remarks>
/// libfuse keeps a node for each name that the kernel remembers, and Linux forgets none until memory runs short. Searching a
/// large collection would grow the process without end. Dropping a top-level folder drops all below it that is not in use.
/// </remarks>
internal sealed class ListedNames(int limit = 200_000)
{
    private readonly HashSet<int> _folders = [];
    private readonly HashSet<string> _topFolders = [];
    private int _count;

    /// <summary>Given the names of the top-level folders to forget.</summary>
    public event Action<string[]>? Overflowed;

    public void Note(string folder, int names)
    {
        // Listing a folder again, as a file manager does, makes no new nodes.
        if (folder == "/" || !_folders.Add(folder.GetHashCode(StringComparison.Ordinal)))
        {
            return;
        }

        _topFolders.Add(folder.Split('/', 3)[1]);
        _count += names + 1;
        if (_count > limit)
        {
            Overflowed?.Invoke([.. _topFolders]);
            _folders.Clear();
            _topFolders.Clear();
            _count = 0;
        }
    }
}
