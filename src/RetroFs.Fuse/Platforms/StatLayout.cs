using RetroFs.Vfs;

namespace RetroFs.Fuse.Platforms;

/// <summary><c>struct stat</c>.</summary>
/// <param name="Times">The offset of each <c>timespec</c>, that of modification second. All show that one.</param>
internal sealed record StatLayout(
    int Size, Field Inode, Field Mode, Field Links, Field User, Field Group, Field Length, Field BlockSize, Field Blocks,
    int[] Times, Field Flags = default)
{
    public const int FolderType = 0x4000, FileType = 0x8000;
    public const int OwnerWrite = 0x80;
    public const uint ImmutableFlag = 0x2, HiddenFlag = 0x8000;
    public static readonly Field Seconds = new(0, 8), Nanoseconds = new(8, 8);

    private const int FolderMode = 0b111_101_101, FileMode = 0b110_100_100, AllAccess = 0b111_111_111, AllWrite = 0b010_010_010;
    private const int BlockUnit = 512, PreferredTransfer = 4096;

    public void Write(Span<byte> stat, in ItemInfo item, Owner owner)
    {
        stat.Clear();
        Inode.Write(stat, (long)item.Id);
        int access = item.IsFolder ? FolderMode : FileMode;
        access = owner.Mask is { } mask ? AllAccess & ~(int)mask : access;
        Mode.Write(stat, (item.IsFolder ? FolderType : FileType) | (item.IsLocked ? access & ~AllWrite : access));
        // On a folder, 1 tells `find` that the count says nothing about subfolders.
        Links.Write(stat, 1);
        User.Write(stat, owner.User);
        Group.Write(stat, owner.Group);
        Length.Write(stat, item.Length);
        BlockSize.Write(stat, PreferredTransfer);
        Blocks.Write(stat, (item.Length + BlockUnit - 1) / BlockUnit);
        Flags.Write(stat, (item.IsLocked && !item.IsFolder ? ImmutableFlag : 0) | (item.IsHidden ? HiddenFlag : 0));

        (long seconds, long ticks) = Math.DivRem(item.Modified.Ticks, TimeSpan.TicksPerSecond);
        foreach (int offset in Times)
        {
            Seconds.Write(stat[offset..], seconds - (DateTime.UnixEpoch.Ticks / TimeSpan.TicksPerSecond));
            Nanoseconds.Write(stat[offset..], ticks * TimeSpan.NanosecondsPerTick);
        }
    }
}

/// <param name="Mask">If set, every item has all the access bits but these.</param>
internal readonly record struct Owner(uint User, uint Group, uint? Mask = null);
