using System.Runtime.InteropServices;
using RetroFs.Fuse.Platforms;

namespace RetroFs.Fuse.Native;

/// <summary>A loaded libfuse. It is never unloaded, since other mounts may be using it.</summary>
internal sealed unsafe class FuseLibrary
{
    private readonly nint _handle;

    private FuseLibrary(string name, nint handle) => (Name, _handle) = (name, handle);

    public string Name { get; }

    /// <summary>Null for libfuse 2, which does not say.</summary>
    public Version? Version =>
        Find("fuse_pkgversion") is not 0 and var export
        && Version.TryParse(Marshal.PtrToStringUTF8(((delegate* unmanaged<nint>)export)())?.Split('-')[0], out Version? version)
            ? version
            : null;

    /// <summary>The first of the platform's libraries that loads and is a libfuse of its dialect, or null.</summary>
    public static FuseLibrary? Load(FusePlatform platform)
    {
        foreach (string name in platform.Libraries)
        {
            if (NativeLibrary.TryLoad(name, out nint handle)
                && new FuseLibrary(name, handle) is var library
                && library.Find("fuse_mount") != 0
                && (library.Version?.Major >= 3) == (platform.Dialect == FuseDialect.Libfuse3))
            {
                return library;
            }
        }

        return null;
    }

    /// <summary>An export's address, or 0.</summary>
    public nint Find(string export) => NativeLibrary.TryGetExport(_handle, export, out nint address) ? address : 0;

    public nint Get(string export) => NativeLibrary.GetExport(_handle, export);
}
