using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Mounts;

/// <summary>The parts that make up the view of one image. Only a thread that holds the image's gate may use them.</summary>
internal sealed class Disk
{
    public Disk(ViewContext context, LoadedImage image, ulong rootId)
    {
        Context = context;
        Image = image;
        Tree = new Tree(context, rootId);
        Catalog = new Catalog(image, Tree, context.Options.View);
        Naming = new Naming(image, Catalog);
        Scratch = new ScratchSpace(Tree, image.Messenger);
        Store = new FileStore(Tree, Catalog);
        Files = new OpenFiles(this);
        Remnants = new Remnants(Naming);
        Catalog.Stranded += item => Scratch.Evict(item, "another program deleted its folder");
    }

    public event Action<ListingChange>? ListingChanged;

    public ViewContext Context { get; }

    public LoadedImage Image { get; }

    public Tree Tree { get; }

    public Catalog Catalog { get; }

    public Naming Naming { get; }

    public ScratchSpace Scratch { get; }

    public FileStore Store { get; }

    public OpenFiles Files { get; }

    public Remnants Remnants { get; }

    public Departures Departures { get; } = new();

    public IVolume Volume => Catalog.Volume;

    public Messenger Messenger => Image.Messenger;

    /// <summary>Runs an operation under the gate on fresh content, and names the path in its failure.</summary>
    public T Run<T>(string path, Func<T> operation)
    {
        using (Image.Gate.Enter())
        {
            try
            {
                Image.Refresh();
                return operation();
            }
            catch (DiskException error)
            {
                throw Messenger.Refusal(path, error);
            }
        }
    }

    public void Run(string path, Action operation) => Run(path, () =>
    {
        operation();
        return true;
    });

    /// <summary>Records that this mount has just changed a file.</summary>
    /// <param name="isDated">Whether its date was chosen, and so is the time to show.</param>
    public static void Touch(FileNode file, bool isDated)
    {
        bool showsDate = file.Label.Modified is not null && (isDated || Clock.Fixed is not null);
        file.Touch(showsDate ? null : DateTime.UtcNow);
    }

    /// <summary>Tells the host if a file that it made or changed under one name is listed under another.</summary>
    public void Announce(Subject subject)
    {
        if (ListingChanged is not null && Naming.NameOf(subject.RequireFile()) is var listed && listed != subject.Name)
        {
            string path = subject.Path;
            ListingChanged(new ListingChange(path, ViewPath.Join(ViewPath.FolderOf(path), listed)));
        }
    }
}
