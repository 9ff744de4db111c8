using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs;

namespace RetroFs.Hosts.Tests;

/// <summary>A new disk with a view, for a host to mount.</summary>
internal sealed class HostedDisk : IDisposable
{
    private readonly List<Exception> _faults = [];

    public HostedDisk(string format, bool readOnly = false)
    {
        Image = Folder.Write("work.dsk", Volumes.Format(new FormatRequest(format, "dsk")));
        View = MountedViews.Open(Image, new ViewOptions { ReadOnly = readOnly });
    }

    public TempFolder Folder { get; } = new();

    public string Image { get; }

    public IMountedView View { get; }

    /// <summary>What the image file holds now.</summary>
    public IReadOnlyList<StoredFile> Stored => Volumes.Open(new ImageBytes(File.ReadAllBytes(Image)), "dsk").Files;

    public MountRequest Request(string? point) => new(point, View.ReadOnlyReason is not null, [], _faults.Add);

    public void Dispose()
    {
        View.Dispose();
        Folder.Dispose();
        Assert.Empty(_faults);
    }
}
