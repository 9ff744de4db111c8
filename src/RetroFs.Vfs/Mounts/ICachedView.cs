namespace RetroFs.Vfs.Mounts;

/// <summary>A view that a collection opens on demand, and closes to make room.</summary>
internal interface ICachedView : IMountedView
{
    /// <summary>Whether closing it would take something from a program: an open file, a temporary file, a new folder.</summary>
    bool IsBusy { get; }

    /// <summary>Roughly the bytes that it holds in memory.</summary>
    long Weight { get; }
}
