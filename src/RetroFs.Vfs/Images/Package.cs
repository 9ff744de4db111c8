using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using RetroFs.Disks;
using RetroFs.Disks.Apple.Archives;

namespace RetroFs.Vfs.Images;

/// <summary>A file with its gzip, zip and ShrinkIt wrappers taken off: one image, or a zip of several.</summary>
/// <param name="Depth">How many wrappers lay round it.</param>
/// <param name="Members">The images of a zip that holds several, else null.</param>
internal sealed record Package(string Name, byte[] Bytes, int Depth, IReadOnlyList<ZipArchiveEntry>? Members = null)
{
    public const int SignatureLength = ShrinkIt.SignatureLength;

    /// <summary>Whether a file in a folder or a zip counts as an image, going by its name alone.</summary>
    public static bool IsImageName(string name)
    {
        string extension = ImageFile.ExtensionOf(name);
        // "._" marks the Finder's metadata for the file of that name.
        return !Path.GetFileName(name.AsSpan()).StartsWith("._")
            && (extension == "gz" ? IsImageName(name[..^".gz".Length]) : extension is "zip" or "sdk" or "shk"
                || Containers.Extensions.Contains(extension));
    }

    public static bool IsWrapped(ReadOnlySpan<byte> start) => IsGzip(start) || IsZip(start) || ShrinkIt.HasSignature(start);

    public static Package Unwrap(string name, byte[] bytes, int depth = 0)
    {
        if (!IsWrapped(bytes))
        {
            return new Package(name, bytes, depth);
        }

        if (depth == Limits.ArchiveDepth)
        {
            throw new DiskException(
                DiskError.NotAnImage, $"archives are nested more than {Limits.ArchiveDepth} deep; unpack the outer ones");
        }

        if (ShrinkIt.HasSignature(bytes))
        {
            // It holds blocks, whatever system is on the disk.
            return new Package(name + ".po", ShrinkIt.UnpackDisk(bytes, Limits.ImageBytes), depth + 1);
        }

        try
        {
            return IsGzip(bytes) ? UnwrapGzip(name, bytes, depth) : UnwrapZip(name, bytes, depth);
        }
        catch (Exception error) when (IsMalformed(error))
        {
            throw Broken(error.Message);
        }
    }

    public Package Open(ZipArchiveEntry member) => Unwrap(member.Name, Extract(member), Depth + 1);

    private static bool IsGzip(ReadOnlySpan<byte> start) => start is [0x1F, 0x8B, 0x08, ..];

    private static bool IsZip(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..];

    // ZipArchive passes a lying offset or length on to its stream, whose complaint is an argument error.
    private static bool IsMalformed(Exception error) =>
        error is InvalidDataException or IOException or NotSupportedException or ArgumentException;

    private static DiskException Broken(string cause) =>
        new(DiskError.NotAnImage, $"the archive is damaged or of an unsupported kind: {cause}");

    private static Package UnwrapGzip(string name, byte[] bytes, int depth)
    {
        using var stream = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
        long stated = bytes.Length < sizeof(uint) ? 0 : BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^sizeof(uint)));
        string inner = ImageFile.ExtensionOf(name) == "gz" ? name[..^".gz".Length] : name;
        return Unwrap(inner, ReadBounded(stream, stated), depth + 1);
    }

    private static Package UnwrapZip(string name, byte[] bytes, int depth)
    {
        // Over memory, the archive holds nothing that needs disposing.
        var zip = new ZipArchive(new MemoryStream(bytes), ZipArchiveMode.Read);
        ZipArchiveEntry[] files = [.. zip.Entries.Where(entry => entry.Name.Length > 0)];
        ZipArchiveEntry[] images = files.Length == 1 ? files : [.. files.Where(entry => IsImageName(entry.Name))];
        return images.Length switch
        {
            0 => throw new DiskException(DiskError.NotAnImage, "the zip holds no disk image"),
            1 => Unwrap(images[0].Name, Extract(images[0]), depth + 1),
            > Limits.ArchiveMembers =>
                throw new DiskException(DiskError.NotAnImage, $"the zip holds over {Limits.ArchiveMembers} images; unpack it"),
            _ => new Package(name, bytes, depth, images),
        };
    }

    private static byte[] Extract(ZipArchiveEntry member)
    {
        if (member.IsEncrypted)
        {
            throw new DiskException(DiskError.NotAnImage, "the zip needs a password; unpack it first");
        }

        try
        {
            using Stream stream = member.Length <= Limits.ImageBytes ? member.Open() : throw ImageFile.TooLarge("it unpacks to");
            byte[] unpacked = ReadBounded(stream, member.Length);
            return Crc32.HashToUInt32(unpacked) == member.Crc32 ? unpacked : throw Broken("the image in it fails its CRC");
        }
        catch (Exception error) when (IsMalformed(error))
        {
            throw Broken(error.Message);
        }
    }

    /// <param name="stated">The length that the archive claims. If it is true, a large image is held only once.</param>
    private static byte[] ReadBounded(Stream stream, long stated)
    {
        using var unpacked = new MemoryStream(stated <= Limits.ImageBytes ? (int)stated : 0);
        Span<byte> piece = stackalloc byte[16384];
        for (int count; (count = stream.Read(piece)) > 0;)
        {
            unpacked.Write(
                unpacked.Length + count <= Limits.ImageBytes ? piece[..count] : throw ImageFile.TooLarge("it unpacks to"));
        }

        return unpacked.Length == unpacked.Capacity ? unpacked.GetBuffer() : unpacked.ToArray();
    }
}
