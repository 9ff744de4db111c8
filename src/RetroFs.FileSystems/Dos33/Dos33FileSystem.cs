using RetroFs.Disks;

namespace RetroFs.FileSystems.Dos33;

internal sealed class Dos33FileSystem : IFileSystem
{
    public IReadOnlyList<string> FormatNames => [];

    public IVolume? Open(IReadOnlyList<IDisk> readings, VolumeOptions options) => null;

    public byte[] Format(FormatRequest request) => throw new NotImplementedException();
}
