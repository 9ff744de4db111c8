using RetroFs.Vfs.Images;

namespace RetroFs.Vfs;

public static class ImageNames
{
    /// <summary>Whether a file counts as an image or an archive of them, going by its name alone.</summary>
    public static bool Matches(string name) => Package.IsImageName(name);
}
