using Microsoft.Win32.SafeHandles;
using RetroFs.Fuse.Native;

namespace RetroFs.Fuse.Mounting;

/// <summary>Where RetroFs has mounts, of any user. A collection asks this of every name in it. Thread-safe.</summary>
internal sealed class OurMounts(IMountSystem system)
{
    // Linux signals each change of its table. Elsewhere the table is read again after this long.
    private const int IntervalMilliseconds = 100;

    // Guards all below.
    private readonly Lock _lock = new();
    private SafeFileHandle? _table;
    private HashSet<string>? _points;
    private long _nextReading;

    public bool Contains(string path)
    {
        lock (_lock)
        {
            if (MayHaveChanged() || _points is null)
            {
                _points = [.. system.ListMounts().Where(mount => mount.IsRetroFs).Select(mount => mount.MountPoint)];
                _nextReading = Environment.TickCount64 + IntervalMilliseconds;
            }

            return _points.Contains(path);
        }
    }

    private bool MayHaveChanged()
    {
        if (!OperatingSystem.IsLinux())
        {
            return Environment.TickCount64 >= _nextReading;
        }

        _table ??= File.OpenHandle(LinuxSystem.MountTable);
        return Libc.HasEvent((int)_table.DangerousGetHandle(), Libc.UrgentEvent);
    }
}
