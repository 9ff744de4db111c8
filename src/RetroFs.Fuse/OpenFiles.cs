using RetroFs.Disks;
using RetroFs.Vfs;

namespace RetroFs.Fuse;

/// <summary>The files that the kernel has open, by the number it holds for each. No file has the number 0.</summary>
internal sealed class OpenFiles
{
    // Guards the two below: the loop thread uses them, and whoever unmounts may close them.
    private readonly Lock _lock = new();
    private readonly Dictionary<long, IOpenFile> _files = [];
    private long _lastNumber;

    public IOpenFile this[long number] => Find(number) ?? throw new DiskException(DiskError.HostFailure, "the file is closed");

    public IOpenFile? Find(long number)
    {
        lock (_lock)
        {
            return _files.GetValueOrDefault(number);
        }
    }

    public long Add(IOpenFile file)
    {
        lock (_lock)
        {
            _files.Add(++_lastNumber, file);
            return _lastNumber;
        }
    }

    public void Close(long number)
    {
        lock (_lock)
        {
            _files.Remove(number, out IOpenFile? file);
            file?.Dispose();
        }
    }

    /// <summary>Files that are open at an unmount get no release, so their last close is ours to make.</summary>
    public void CloseAll()
    {
        lock (_lock)
        {
            foreach (long number in _files.Keys.ToArray())
            {
                Close(number);
            }
        }
    }
}
