using System.Runtime.InteropServices;
using System.Text;
using RetroFs.Fuse.Native;
using RetroFs.Fuse.Platforms;
using RetroFs.Vfs;

namespace RetroFs.Fuse.Mounting;

internal sealed class MacSystem(uint user) : IMountSystem
{
    private const string SourcePrefix = "retrofs:";
    private const int ForceFlag = 0x80000, NoWaitFlag = 2;

    // struct statfs.
    private const int RecordSize = 2168, MountPointOffset = 88, SourceOffset = 1112, PathLength = 1024;
    private static readonly Field Device = new(48, 8), Owner = new(56, 4);

    public string InstallAdvice =>
        "install macFUSE (`brew install --cask macfuse`) or FUSE-T (`brew install macos-fuse-t/homebrew-cask/fuse-t`)";

    public string RefusalAdvice => "allow macFUSE's extension, or for FUSE-T give the terminal the Network Volumes permission, "
        + "in System Settings > Privacy & Security";

    public static IEnumerable<string> Options(string label, MountRequest request, bool isFuseT) =>
    [
        MountOptions.Named("volname", label),
        MountOptions.Named("fsname", SourcePrefix + label),
        // `local` gives a place in Finder's sidebar. Left to check permissions, the kernel refuses chmod on a Locked file.
        isFuseT ? "noattrcache" : MountOptions.AdmitsOthers(request) ? "local" : "local,defer_permissions",
    ];

    public IEnumerable<DriverCheck> Diagnose() => [];

    /// <summary>FUSE-T may be installed as a link under macFUSE's name.</summary>
    public IEnumerable<string> Options(IMountedView view, MountRequest request, FuseLibrary library) =>
        Options(view.Label, request, (Libc.RealPath(library.Name) ?? library.Name).Contains("fuse-t", StringComparison.Ordinal));

    public IReadOnlyList<MountEntry> ListMounts()
    {
        // With room for mounts that appear between the two calls.
        byte[] records = new byte[(Math.Max(ReadRecords([]), 0) + 8) * RecordSize];
        return ParseMounts(records.AsSpan(0, Math.Max(ReadRecords(records), 0) * RecordSize));
    }

    public List<MountEntry> ParseMounts(ReadOnlySpan<byte> records)
    {
        List<MountEntry> mounts = [];
        for (; records.Length >= RecordSize; records = records[RecordSize..])
        {
            bool isRetroFs = PathAt(records, SourceOffset).StartsWith(SourcePrefix, StringComparison.Ordinal);
            bool isOurs = isRetroFs && Owner.Read(records) == user;
            mounts.Add(new MountEntry(PathAt(records, MountPointOffset), $"{Device.Read(records):X}", isOurs, isRetroFs));
        }

        return mounts;
    }

    public bool Detach(string mountPoint) =>
        Libc.UnmountOnMacOS(mountPoint, 0) == 0 || Libc.UnmountOnMacOS(mountPoint, ForceFlag) == 0;

    /// <summary>The unmount flushes through the loop and then ends it, as Finder's eject does.</summary>
    public void Stop(FuseSession session, string mountPoint) => Detach(mountPoint);

    private static int ReadRecords(Span<byte> records) => RuntimeInformation.ProcessArchitecture == Architecture.X64
        ? Libc.ListMountsOnIntel(records, records.Length, NoWaitFlag)
        : Libc.ListMounts(records, records.Length, NoWaitFlag);

    private static string PathAt(ReadOnlySpan<byte> record, int offset)
    {
        ReadOnlySpan<byte> path = record.Slice(offset, PathLength);
        return Encoding.UTF8.GetString(path.IndexOf((byte)0) is >= 0 and var end ? path[..end] : path);
    }
}
