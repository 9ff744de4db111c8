namespace RetroFs.Disks;

/// <summary>The sectors of an image: all that a file system sees of it. Not thread-safe.</summary>
/// <remarks>
/// Opening is cheap; a track is decoded when first touched. Writes go to the <see cref="ImageBytes"/> in place.
/// </remarks>
public interface IDisk
{
    /// <summary>A short, stable name for scripts: do, po, d13, nib, nb2, woz1, woz2, 2mg, dsk, edsk, hfe or raw.</summary>
    string Container { get; }

    int Tracks { get; }

    /// <summary>Why the container forbids writing, or null. May read the whole image, so ask only when it matters.</summary>
    string? ReadOnlyReason { get; }

    /// <summary>
    /// Reads a sector. Any address is allowed. The data is empty unless the status is Ok, and holds until the next write.
    /// </summary>
    SectorStatus Read(SectorAddress address, out ReadOnlySpan<byte> data);

    /// <summary>Whether the sector may take new data: false for an absent, bad, weak or otherwise special one.</summary>
    /// <remarks>Ignores <see cref="ReadOnlyReason"/>, so that free space is right on a protected disk too.</remarks>
    bool CanHoldData(SectorAddress address);

    /// <summary>Writes a whole sector and reads it back. Equal data changes nothing.</summary>
    /// <exception cref="DiskException">ReadOnly or Damaged, naming the track and sector.</exception>
    void Write(SectorAddress address, ReadOnlySpan<byte> data);

    /// <summary>Brings the container's own checksums and hints up to date after writes. Returns the image to save.</summary>
    /// <remarks>Without writes the bytes are those that were opened. The disk stays usable.</remarks>
    ReadOnlyMemory<byte> Seal();

    /// <summary>The same disk in the container that a file extension (lower case, no dot) stands for.</summary>
    /// <exception cref="DiskException">InvalidArgument when that container cannot hold this kind of disk.</exception>
    Conversion ConvertTo(string extension);
}

/// <param name="Losses">Each detail of the source that the new image lacks, in words. Empty when nothing is dropped.</param>
public sealed record Conversion(byte[] Image, IReadOnlyList<string> Losses);
