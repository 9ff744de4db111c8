using RetroFs.FileSystems;
using RetroFs.Fuse.Platforms;
using RetroFs.Vfs;

namespace RetroFs.Fuse.Mounting;

internal static class MountOptions
{
    // libfuse 3 is told the same in its init call.
    private const string Uncached = "use_ino,hard_remove,attr_timeout=0,entry_timeout=0";

    /// <summary>The options that every system gets. The last of two that disagree wins.</summary>
    public static IEnumerable<string> Common(FusePlatform platform, MountRequest request)
    {
        List<string> options = [.. request.Options];
        if (platform.Dialect != FuseDialect.Libfuse3)
        {
            options.Add(Uncached);
        }

        if (request.ReadOnly)
        {
            options.Add("ro");
        }

        return options;
    }

    /// <summary>
    /// Whether users besides the owner may enter. The view does not know who calls, so the kernel must then check modes.
    /// </summary>
    public static bool AdmitsOthers(MountRequest request) =>
        request.Options.SelectMany(option => option.Split(',')).Any(option => option is "allow_other" or "allow_root");

    /// <summary>An option whose value cannot add further options, whatever an image is called.</summary>
    public static string Named(string name, string value) =>
        $"{name}={ControlPictures.Show(value).Replace(@"\", @"\\").Replace(",", @"\,")}";
}
