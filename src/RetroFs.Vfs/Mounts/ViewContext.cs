using RetroFs.Disks;
using RetroFs.Vfs.Images;

namespace RetroFs.Vfs.Mounts;

/// <summary>What all the images of one mount share: the lock and the limits.</summary>
internal sealed class ViewContext(ViewOptions options)
{
    /// <summary>Guards all the state of the mount. Every call from a host takes it.</summary>
    public Gate Gate { get; } = new();

    public ViewOptions Options => options;

    public Allowance Handles { get; } =
        new(Limits.OpenHandles, DiskError.TooManyOpenFiles, $"{Limits.OpenHandles} files are open; close some");

    public Allowance Memory { get; } = new(
        Limits.BufferBytes, DiskError.DiskFull,
        $"open and temporary files fill {Limits.BufferBytes / Limits.Megabyte} MB; close or delete some");
}

/// <summary>A bounded resource.</summary>
internal sealed class Allowance(long limit, DiskError error, string refusal)
{
    private long _used;

    /// <summary>A negative amount gives back.</summary>
    public void Take(long amount) =>
        _used += amount <= 0 || _used + amount <= limit ? amount : throw new DiskException(error, refusal);
}
