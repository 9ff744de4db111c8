using RetroFs.Fuse.Native;
using RetroFs.Fuse.Platforms;
using RetroFs.Vfs;

namespace RetroFs.Fuse;

/// <summary>
/// <c>setattr</c>: length, time, mode and flags. Owners and other times are accepted, since copy tools set them.
/// </summary>
internal sealed class AttributeSetter(FusePlatform platform, Inodes inodes, OpenFiles files, Answers answers)
{
    /// <summary><c>FUSE_SET_ATTR_*</c>. Only macOS has flags.</summary>
    public const int Mode = 1 << 0, Length = 1 << 3, Modified = 1 << 5, ModifiedNow = 1 << 8, Flags = 1 << 31;

    private const uint SystemImmutableFlag = 0x20000;

    public void Set(Request request, ulong inode, ReadOnlySpan<byte> stat, int wanted, long handle)
    {
        int caller = request.Caller;
        IItem item = inodes.AsFoundBy(inode, caller);
        IOpenFile? open = files.Find(handle);
        if ((wanted & Length) != 0)
        {
            SetLength(item, open, platform.Stat.Length.Read(stat));
        }

        // A truncation asks for the present time, which storing it gives.
        if ((wanted & Modified) != 0 && (wanted & (Length | ModifiedNow)) != (Length | ModifiedNow))
        {
            item.SetModified((wanted & ModifiedNow) != 0 ? null : platform.Stat.ReadModified(stat), caller);
        }

        if (platform.IsDarwin && (wanted & Flags) != 0)
        {
            long flags = platform.Stat.Flags.Read(stat);
            item.SetHidden((flags & StatLayout.HiddenFlag) != 0);
            item.SetLocked((flags & (StatLayout.ImmutableFlag | SystemImmutableFlag)) != 0);
        }

        if ((wanted & Mode) != 0)
        {
            item.SetLocked((platform.Stat.Mode.Read(stat) & StatLayout.OwnerWrite) == 0);
        }

        answers.Describe(request, inode, item, open?.Info ?? item.Info);
    }

    private static void SetLength(IItem item, IOpenFile? open, long length)
    {
        if (open is null)
        {
            item.SetLength(length);
        }
        else
        {
            open.SetLength(length);
        }
    }
}
