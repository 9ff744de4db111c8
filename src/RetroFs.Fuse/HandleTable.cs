using RetroFs.Disks;

namespace RetroFs.Fuse;

/// <summary>What the kernel has open, by the number it holds for each. None has the number 0. Thread-safe.</summary>
internal sealed class HandleTable<T>
    where T : class
{
    // Guarded by itself, as is the last number.
    private readonly Dictionary<long, T> _open = [];
    private long _lastNumber;

    public T this[long number] => Find(number) ?? throw new DiskException(DiskError.HostFailure, "the file is closed");

    public T? Find(long number)
    {
        lock (_open)
        {
            return _open.GetValueOrDefault(number);
        }
    }

    public long Add(T item)
    {
        lock (_open)
        {
            _open.Add(++_lastNumber, item);
            return _lastNumber;
        }
    }

    public T? Remove(long number)
    {
        lock (_open)
        {
            _open.Remove(number, out T? item);
            return item;
        }
    }

    public List<T> RemoveAll()
    {
        lock (_open)
        {
            List<T> all = [.. _open.Values];
            _open.Clear();
            return all;
        }
    }
}
