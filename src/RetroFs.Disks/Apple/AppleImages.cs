using RetroFs.Disks.Apple.Nibbles;

namespace RetroFs.Disks.Apple;

/// <summary>Opens and makes the Apple II containers.</summary>
public static class AppleImages
{
    public const int DefaultVolume = 254, StandardTracks = 35;

    /// <summary>A formatted disk of 35 tracks and 16 zeroed sectors in the container that the extension stands for.</summary>
    /// <exception cref="DiskException">InvalidArgument for an extension that names no such container.</exception>
    public static IAppleDisk CreateBlank(string extension, int volume)
    {
        var blank = new SectorData(new byte[StandardTracks * 16 * IAppleDisk.SectorSize], SectorsPerTrack: 16, volume);
        return (IAppleDisk)Open(new ImageBytes(Build(blank, extension)), extension)[0];
    }

    internal static IReadOnlyList<IDisk> Open(ImageBytes image, string extension)
    {
        ReadOnlySpan<byte> start = image.Read(0, Math.Min(image.Length, 8));
        var whole = new Region(image, 0, image.Length);
        return WozFile.HasSignature(start) ? [new NibbleDisk(new WozFile(image))]
            : TwoImg.HasSignature(start) ? [TwoImg.Open(image)]
            : NibFile.Recognise(whole) is { } nib ? [new NibbleDisk(nib)]
            : FlatDisk.Readings(whole, extension);
    }

    /// <summary>The image of these sectors in the container that the extension stands for.</summary>
    internal static byte[] Build(SectorData sectors, string extension) => (extension, sectors.SectorsPerTrack) switch
    {
        ("dsk" or "do", 16 or 32) or ("d13", 13) => sectors.Bytes,
        ("po", 16) => FlatDisk.Build(sectors, SectorOrder.ProDos),
        ("2mg" or "2img", 16) => TwoImg.Build(sectors),
        ("nib", not 32) when sectors.Tracks == StandardTracks => NibFile.Build(sectors, NibFile.NibTrackLength),
        ("nb2", not 32) when sectors.Tracks == StandardTracks => NibFile.Build(sectors, NibFile.Nb2TrackLength),
        ("woz", not 32) when sectors.Tracks <= WozFile.MostTracks => WozBuilder.Build(sectors),
        _ => throw new DiskException(
            DiskError.InvalidArgument,
            $"a .{extension} file cannot hold an Apple II disk of {sectors.Tracks} tracks "
            + $"and {sectors.SectorsPerTrack} sectors; use "
            + (sectors.SectorsPerTrack, sectors.Tracks) switch
            {
                (13, _) => ".d13, .nib or .woz",
                (32, _) => ".do",
                (_, StandardTracks) => ".dsk, .do, .po, .2mg, .nib or .woz",
                _ => ".dsk, .do, .po or .2mg",
            }),
    };
}

/// <summary>A disk's sectors in logical order.</summary>
internal sealed record SectorData(byte[] Bytes, int SectorsPerTrack, int Volume)
{
    public int Tracks => Bytes.Length / IAppleDisk.SectorSize / SectorsPerTrack;

    public Span<byte> this[int track, int sector] =>
        Bytes.AsSpan((track * SectorsPerTrack + sector) * IAppleDisk.SectorSize, IAppleDisk.SectorSize);
}

/// <summary>The part of an image that holds the disk, and what a header round it says.</summary>
internal sealed record Region(ImageBytes Image, int Offset, int Length)
{
    public string? Container { get; init; }

    public string? ReadOnlyReason { get; init; }

    public int? Volume { get; init; }

    public IReadOnlyList<string> Extras { get; init; } = [];
}
