using System.Globalization;

namespace RetroFs.Vfs.Mounts;

/// <summary>The folders <c>user1</c> and up, which stand for a number in the directory entries of their files.</summary>
internal sealed class UserFolders(DiskIndex index, ScratchSpace scratch)
{
    private const string Prefix = "user";

    private readonly Dictionary<int, Node> _nodes = [];
    private readonly HashSet<int> _made = [];

    // A folder whose last file has gone is no longer listed, but is still there for the rmdir that ends "rm -r".
    private readonly HashSet<int> _seen = [];

    public bool AnyMade => _made.Count > 0;

    public IEnumerable<int> Listed => Enumerable.Range(1, index.Volume.Folders.Count).Where(IsListed);

    public static string NameOf(int user) => $"{Prefix}{user}";

    /// <summary>The user that a name stands for, whether or not the folder exists.</summary>
    public int? Parse(ReadOnlySpan<char> name) =>
        name.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase) && name[Prefix.Length..] is [not '0', ..] digits
        && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int user)
        && user <= index.Volume.Folders.Count
            ? user
            : null;

    /// <summary>The user of an existing folder.</summary>
    public int? Find(ReadOnlySpan<char> name)
    {
        if (Parse(name) is not { } user || !(_seen.Contains(user) || IsListed(user)))
        {
            return null;
        }

        _seen.Add(user);
        return user;
    }

    /// <summary>User 0 is the root.</summary>
    public Node NodeOf(int user)
    {
        if (!_nodes.TryGetValue(user, out Node? node))
        {
            _nodes[user] = node =
                new Node(index.RootId + (ulong)user, NodeKind.Folder, default) { Label = new("", Folder: user) };
        }

        return node;
    }

    public bool IsListed(int user) => _made.Contains(user) || !IsEmpty(user);

    public bool IsEmpty(int user) => !index.Nodes.Any(node => node.Label.Folder == user) && !scratch.In($"/{NameOf(user)}").Any();

    public void Make(int user) => _made.Add(user);

    /// <summary>Lets files go into the folder, without listing it while it is empty.</summary>
    public void Remember(int user) => _seen.Add(user);

    public void Remove(int user)
    {
        _made.Remove(user);
        _seen.Remove(user);
    }
}
