using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RetroFs.Vfs;

namespace RetroFs.WinFsp.Native;

/// <summary>Fills WinFsp's structs from the view's facts.</summary>
internal static unsafe class Records
{
    // The driver refuses longer names before we see them, temporary ones included, which need not fit the catalog.
    public const int NameLimit = 255;

    private const int SectorSize = 512, Alignment = 8;

    private static readonly long FileTimeEpoch = DateTime.FromFileTimeUtc(0).Ticks;

    /// <remarks>Every timeout is 0, so the driver caches nothing and a write's error reaches the writer.</remarks>
    public static VolumeParams Volume(uint serialNumber, DateTime created, bool readOnly)
    {
        var volume = new VolumeParams
        {
            Version = (ushort)sizeof(VolumeParams),
            SectorSize = SectorSize,
            SectorsPerAllocationUnit = 1,
            MaxComponentLength = NameLimit,
            VolumeCreationTime = FileTime(created),
            VolumeSerialNumber = serialNumber,
            Features = VolumeFeatures.CasePreservedNames | VolumeFeatures.UnicodeOnDisk
                | VolumeFeatures.PassQueryDirectoryFileName | VolumeFeatures.FlushAndPurgeOnCleanup
                | VolumeFeatures.UmFileContextIsUserContext2 | (readOnly ? VolumeFeatures.ReadOnlyVolume : 0),
        };
        "RetroFs".CopyTo(new Span<char>(volume.FileSystemName, VolumeParams.NameLength));
        return volume;
    }

    public static VolumeInfo Describe(in SpaceInfo space, ReadOnlySpan<char> label)
    {
        label = label[..Math.Min(label.Length, VolumeInfo.LabelLength)];
        var volume = new VolumeInfo
        {
            TotalSize = space.TotalUnits * space.UnitSize,
            FreeSize = space.FreeUnits * space.UnitSize,
            VolumeLabelLength = (ushort)(label.Length * sizeof(char)),
        };
        label.CopyTo(new Span<char>(volume.VolumeLabel, VolumeInfo.LabelLength));
        return volume;
    }

    public static FileDetails Describe(in ItemInfo item)
    {
        long time = FileTime(item.Modified);
        return new FileDetails
        {
            FileAttributes = AttributesOf(item),
            AllocationSize = (item.Length + SectorSize - 1) / SectorSize * SectorSize,
            FileSize = item.Length,
            CreationTime = time,
            LastAccessTime = time,
            LastWriteTime = time,
            ChangeTime = time,
            IndexNumber = item.Id,
        };
    }

    public static FileAttributes AttributesOf(in ItemInfo item)
    {
        FileAttributes attributes = (item.IsFolder ? FileAttributes.Directory : 0)
            | (item.IsLocked ? FileAttributes.ReadOnly : 0)
            | (item.IsHidden ? FileAttributes.Hidden : 0);
        return attributes == 0 ? FileAttributes.Normal : attributes;
    }

    /// <summary>The room that a record and its name take, up to the start of the next.</summary>
    public static int SpaceFor<T>(string name)
        where T : unmanaged => (Unsafe.SizeOf<T>() + (name.Length * sizeof(char)) + Alignment - 1) / Alignment * Alignment;

    /// <summary>Adds a record and its name, and sets the size that every record starts with. False if it does not fit.</summary>
    public static bool TryAppend<T>(Span<byte> buffer, ref int used, T record, string name)
        where T : unmanaged
    {
        if (SpaceFor<T>(name) > buffer.Length - used)
        {
            return false;
        }

        Span<byte> target = buffer.Slice(used, SpaceFor<T>(name));
        target.Clear();
        MemoryMarshal.Write(target, record);
        MemoryMarshal.Write(target, (ushort)(sizeof(T) + (name.Length * sizeof(char))));
        MemoryMarshal.AsBytes(name.AsSpan()).CopyTo(target[sizeof(T)..]);
        used += target.Length;
        return true;
    }

    /// <summary>In UTC. Null for 0, which leaves a time alone, and for the negative values that suspend its updates.</summary>
    public static DateTime? TimeOf(long fileTime) =>
        fileTime <= 0 ? null : DateTime.FromFileTimeUtc(Math.Min(fileTime, DateTime.MaxValue.Ticks - FileTimeEpoch));

    private static long FileTime(DateTime utc) => Math.Max(utc.Ticks - FileTimeEpoch, 0);
}
