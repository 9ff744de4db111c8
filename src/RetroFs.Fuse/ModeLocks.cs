namespace RetroFs.Fuse;

/// <summary>The files that a program has just locked by their mode. Thread-safe.</summary>
/// <remarks>
/// Apple's copying tools set a read-only source's mode and then its flags, which are clear. We show the one lock as both, so
/// the second step would undo the first.
/// </remarks>
internal sealed class ModeLocks
{
    private const int Milliseconds = 10_000, Remembered = 64;

    // Guarded by itself. The oldest comes first.
    private readonly List<(ulong Id, int Caller, long Deadline)> _recent = [];

    public void Note(ulong id, int caller)
    {
        lock (_recent)
        {
            _recent.RemoveAll(file => file.Id == id);
            _recent.Add((id, caller, Environment.TickCount64 + Milliseconds));
            _recent.RemoveRange(0, Math.Max(_recent.Count - Remembered, 0));
        }
    }

    /// <summary>Whether this is that program's second step. A later one is meant.</summary>
    public bool Take(ulong id, int caller)
    {
        lock (_recent)
        {
            long now = Environment.TickCount64;
            return _recent.RemoveAll(file => file.Id == id && file.Caller == caller && now <= file.Deadline) > 0;
        }
    }
}
