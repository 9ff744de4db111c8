using RetroFs.FileSystems;

namespace RetroFs.Vfs.Mounts;

/// <summary>
/// The root, a stored folder, a CP/M user or a scratch folder. Only the <see cref="Tree"/> changes what it holds.
/// </summary>
internal sealed class FolderNode(ulong id, DateTime found) : Node(id, found)
{
    /// <summary>Null for the root and for a scratch folder.</summary>
    public StoredFolder? Stored { get; set; }

    /// <summary>What the labels of its items have as their folder.</summary>
    public int Key => Stored?.Key ?? StoredFolder.Root;

    public string ListedName { get; set; } = "";

    public Presence Presence { get; set; }

    /// <summary>Its disk files, by the name in their labels and their ordinals.</summary>
    public Dictionary<(string Name, int Ordinal), FileNode> Files { get; } = [];

    /// <summary>Its disk folders, by their listed names.</summary>
    public Dictionary<string, FolderNode> Folders { get; } = new(StringComparer.OrdinalIgnoreCase);

    public Dictionary<string, Node> Scratch { get; } = new(StringComparer.OrdinalIgnoreCase);

    public bool IsUser => Presence != Presence.Real;

    public bool IsEmpty => Files.Count == 0 && Folders.Count == 0 && Scratch.Count == 0;

    public bool IsListed => Presence is Presence.Real or Presence.Made || !IsEmpty;

    public bool Holds(Node node)
    {
        for (Node? inner = node; inner is not null; inner = inner.Parent)
        {
            if (inner == this)
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>Whether a folder exists while it is empty. A CP/M user is only a number in the entries of its files.</summary>
internal enum Presence
{
    /// <summary>No user's folder.</summary>
    Real,
    Absent,
    /// <summary>Not listed, but still there for the rmdir that ends "rm -r".</summary>
    Lingering,
    /// <summary>Listed, because of a mkdir.</summary>
    Made,
}
