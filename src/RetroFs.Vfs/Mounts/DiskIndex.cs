using RetroFs.FileSystems;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>The disk's files as nodes, kept in step with the image through our changes and other programs'.</summary>
internal sealed class DiskIndex
{
    // A file that is there from the start takes its id from its slot, and so keeps it when the image is opened again.
    private const ulong FirstSlotId = 32, FirstNewId = 1 << 20;

    private readonly LoadedImage _image;
    private readonly ViewKind _view;
    private readonly List<Node> _nodes = [];
    private ulong _nextId;

    public DiskIndex(LoadedImage image, ViewKind view, ulong rootId)
    {
        (_image, _view, RootId, _nextId) = (image, view, rootId, rootId + FirstNewId);
        Rules = IViewRules.For(Volume, view);
        foreach (StoredFile file in Volume.Files)
        {
            Adopt(file, rootId + FirstSlotId + (ulong)file.Slot);
        }

        image.ChangedElsewhere += Reconcile;
        image.Restored += Rebind;
    }

    /// <summary>Raised for a file that another program has changed, deleted or taken the name of.</summary>
    public event Action<Node>? Overtaken;

    public ulong RootId { get; }

    public IViewRules Rules { get; private set; }

    public IVolume Volume => _image.Volume;

    public IReadOnlyList<Node> Nodes => _nodes;

    public Node NewNode(NodeKind kind) => new(_nextId++, kind, DateTime.UtcNow);

    public void Add(Node node)
    {
        node.Kind = NodeKind.DiskFile;
        if (!_nodes.Contains(node))
        {
            _nodes.Add(node);
        }
    }

    public void Remove(Node node, NodeKind becomes = NodeKind.Gone)
    {
        _nodes.Remove(node);
        node.LeaveDisk(becomes);
    }

    /// <summary>A file as it is now, after a change to another has made it stale.</summary>
    public StoredFile Current(StoredFile stale) => Volume.Files.First(file => file.Slot == stale.Slot);

    /// <summary>Changes the image as one transaction.</summary>
    /// <param name="change">Changes the volume but no node, and returns what to do to the nodes once the image is saved.</param>
    public void Change(Func<Action?> change)
    {
        Action? settle = null;
        _image.Change(() => settle = change());
        settle?.Invoke();
        Rebind();
    }

    private static bool HaveSameName(FileLabel one, FileLabel other) => one.Name == other.Name && one.Folder == other.Folder;

    private static bool HaveSameContent(StoredFile one, StoredFile other) =>
        one.Label.Type == other.Label.Type && one.LastRecordBytes == other.LastRecordBytes && one.HasHoles == other.HasHoles
        && one.TryReadAll().AsSpan().SequenceEqual(other.TryReadAll());

    private void Adopt(StoredFile file, ulong id)
    {
        var node = new Node(id, NodeKind.DiskFile, _image.Modified);
        node.Bind(file);
        HashSet<int> taken = [.. _nodes.Where(other => HaveSameName(other.Label, node.Label)).Select(other => other.Ordinal)];
        while (taken.Contains(node.Ordinal))
        {
            node.Ordinal++;
        }

        _nodes.Add(node);
    }

    private void Rebind()
    {
        Dictionary<int, StoredFile> unbound = Volume.Files.ToDictionary(file => file.Slot);
        foreach (Node node in _nodes.FindAll(node => node.Stored is not null))
        {
            if (unbound.Remove(node.Stored!.Slot, out StoredFile? file))
            {
                node.Bind(file);
            }
            else
            {
                Remove(node);
            }
        }

        foreach (StoredFile file in unbound.Values)
        {
            Adopt(file, _nextId++);
        }
    }

    private void Reconcile()
    {
        IViewRules rules = IViewRules.For(Volume, _view);
        bool isSameSystem = rules.GetType() == Rules.GetType();
        Rules = rules;
        List<StoredFile> unclaimed = [.. Volume.Files];
        Dictionary<Node, StoredFile> successors = [];
        // Files of one name are told apart by their slots first.
        Claim((node, file) => node.Stored?.Slot == file.Slot);
        Claim((node, _) => node.Stored is not null);

        List<Node> overtaken = [];
        foreach (Node node in _nodes.ToArray())
        {
            if (successors.TryGetValue(node, out StoredFile? file))
            {
                if (!HaveSameContent(node.Stored!, file))
                {
                    (node.Modified, node.Backup) = (_image.Modified, null);
                    overtaken.Add(node);
                }

                node.Bind(file);
                node.Shown = null;
            }
            else if (node.Stored is not null || !isSameSystem || unclaimed.Exists(other => HaveSameName(other.Label, node.Label)))
            {
                Remove(node);
                overtaken.Add(node);
            }
        }

        unclaimed.ForEach(file => Adopt(file, _nextId++));
        overtaken.ForEach(node => Overtaken?.Invoke(node));

        void Claim(Func<Node, StoredFile, bool> fits)
        {
            foreach (Node node in _nodes.Where(node => isSameSystem && !successors.ContainsKey(node)))
            {
                if (unclaimed.FindIndex(file => HaveSameName(node.Label, file.Label) && fits(node, file)) is >= 0 and int place)
                {
                    successors[node] = unclaimed[place];
                    unclaimed.RemoveAt(place);
                }
            }
        }
    }
}
