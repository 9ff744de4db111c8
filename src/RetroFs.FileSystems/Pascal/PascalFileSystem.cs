using RetroFs.Disks;
using RetroFs.Disks.Apple;
using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.Pascal;

/// <summary>Recognises an Apple Pascal volume and its sector order, and formats new ones.</summary>
internal sealed class PascalFileSystem : IFileSystem
{
    private const string DefaultName = "BLANK";

    public IReadOnlyList<string> FormatNames => ["pascal"];

    public HybridSystem? System => HybridSystem.Pascal;

    public bool TakesSizeAndName => true;

    public IVolume? Open(IReadOnlyList<IDisk> readings, VolumeOptions options) =>
        BlockDevice.Readings(readings, options).Select(Open).OfType<PascalVolume>()
            .MinBy(volume => volume.Files.Count(file => file.Damage is not null));

    public byte[] Format(FormatRequest request)
    {
        string name = request.Name?.ToUpperInvariant() ?? DefaultName;
        if (name.Length > PascalEntry.LongestVolumeName || PascalName.Warning(name) is not null)
        {
            throw new DiskException(
                DiskError.InvalidArgument, "a Pascal volume's name is 1 to 7 characters, without a space or : $ = ? , [");
        }

        // The system counts blocks in a signed word.
        BlockDevice device = NewDisks.Create(request, smallest: PascalDirectory.EndBlock + 1, largest: short.MaxValue);
        if (request.BootFrom is { } source)
        {
            device.CopyBootBlocksFrom(
                (source as PascalVolume)?.Device
                ?? throw new DiskException(DiskError.InvalidArgument, "the disk to boot from is not a Pascal disk"));
        }

        Span<byte> block = stackalloc byte[BlockDevice.BlockSize];
        var header = new PascalEntry(block) { End = PascalDirectory.EndBlock, TotalBlocks = device.Count };
        header.SetName(name);
        device.Write(PascalDirectory.FirstBlock, block);
        return device.Disk.Sectors.Seal().ToArray();
    }

    internal static PascalVolume? Open(BlockDisk disk)
    {
        Span<byte> block = stackalloc byte[BlockDevice.BlockSize];
        var header = new PascalEntry(block);
        bool isPascal = disk.TryRead(PascalDirectory.FirstBlock, block)
            && header is { First: 0, End: PascalDirectory.EndBlock, TotalBlocks: >= PascalDirectory.EndBlock }
            && header.NameLength is >= 1 and <= PascalEntry.LongestVolumeName;
        return isPascal ? new PascalVolume(new BlockDevice(disk, header.TotalBlocks)) : null;
    }
}
