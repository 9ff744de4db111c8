namespace RetroFs.Disks;

/// <summary>The one failure of the core. Each host maps <see cref="Error"/> to its own codes in one place.</summary>
/// <remarks>The message gives the cause and the way out. The layer that knows the file's name puts it in front.</remarks>
public sealed class DiskException(DiskError error, string message, Exception? cause = null) : Exception(message, cause)
{
    public DiskError Error { get; } = error;

    /// <summary>The same failure, with the name of what it happened to in front.</summary>
    public DiskException About(string subject) => new(Error, $"{subject}: {Message}", this);
}
