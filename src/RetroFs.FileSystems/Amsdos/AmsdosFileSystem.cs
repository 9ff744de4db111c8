using RetroFs.Disks;

namespace RetroFs.FileSystems.Amsdos;

internal sealed class AmsdosFileSystem : IFileSystem
{
    public IReadOnlyList<string> FormatNames => [];

    public IVolume? Open(IReadOnlyList<IDisk> readings, VolumeOptions options) => null;

    public byte[] Format(FormatRequest request) => throw new NotImplementedException();
}
