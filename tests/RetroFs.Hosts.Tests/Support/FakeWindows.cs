using System.Runtime.InteropServices;
using System.Text;
using RetroFs.Vfs;

namespace RetroFs.Hosts.Tests;

/// <summary>
/// Calls WinFsp's callback table by slot number with raw buffers, in the order that the driver has for Explorer's actions.
/// </summary>
internal sealed unsafe class FakeWindows : IHost
{
    public const int ReadOnly = 1, Hidden = 2, ReadData = 1, WriteData = 2, AttributesOnly = 0x180, DeleteAccess = 0x10000;
    public const int OpenExisting = 1 << 24, CreateNew = 2 << 24, OpenAlways = 3 << 24, OverwriteIf = 5 << 24;

    private const uint NameNotFound = 0xC0000034;

    private readonly IActiveMount _mount;

    public FakeWindows(HostedDisk disk)
    {
        // There the ninth argument shares a stack word with its neighbours.
        Assert.SkipWhen(
            OperatingSystem.IsMacOS() && RuntimeInformation.ProcessArchitecture == Architecture.Arm64,
            "needs word-sized arguments");
        _mount = StandInDll.Driver.Mount(disk.View, disk.Request(null));
    }

    public IActiveMount Mount => _mount;

    /// <summary>The last FSP_FSCTL_OPEN_FILE_INFO.</summary>
    public byte[] Info { get; } = GC.AllocateArray<byte>(88, pinned: true);

    public string? NormalizedName { get; private set; }

    public long FreeBytes => BitConverter.ToInt64(VolumeInfo, 8);

    public byte[] VolumeInfo
    {
        get
        {
            Call(0, Info);
            return [.. Info];
        }
    }

    public static uint TryCall(int slot, params object[] arguments) => (uint)NativeCall.Invoke(
        StandInDll.Table[slot],
        [StandInDll.System, .. arguments.Select(
            value => value is string name ? $"\\{name.Replace('/', '\\')}\0".ToCharArray() : value)]);

    public static void Call(int slot, params object[] arguments)
    {
        if (TryCall(slot, arguments) is not 0 and uint status)
        {
            throw new IOException($"status {status:X8} from slot {slot}", (int)status);
        }
    }

    /// <summary>GetSecurityByName, with which every open starts. Null if there is no such file.</summary>
    public static int? Attributes(string name)
    {
        int[] attributes = [0];
        uint status = TryCall(2, name, attributes, new byte[512], new long[] { 512 });
        return status == NameNotFound ? null
            : status == 0 ? attributes[0]
            : throw new IOException($"status {status:X8}", (int)status);
    }

    /// <summary>An open from Create or Open to Cleanup and Close.</summary>
    public void With(string name, int options, int access, Action<nint> use, int attributes = 0, bool deletes = false)
    {
        nint[] context = [0];
        char[] normalized = GC.AllocateArray<char>(512, pinned: true);
        BitConverter.TryWriteBytes(Info.AsSpan(72), Marshal.UnsafeAddrOfPinnedArrayElement(normalized, 0));
        BitConverter.TryWriteBytes(Info.AsSpan(80), (ushort)1024);
        bool creates = (options & 0xFF000000) != OpenExisting && Attributes(name) is null;
        Call(creates ? 3 : 4, creates ? [name, options, access, attributes, 0, 0, context, Info] : [name, options, access,
            context, Info]);
        NormalizedName = BitConverter.ToUInt16(Info, 80) is < 1024 and var size ? new string(normalized, 0, size / 2) : null;
        bool isDone = false;
        try
        {
            if (options == OverwriteIf && !creates)
            {
                Call(5, context[0], attributes, 1, 0, Info);
            }

            use(context[0]);
            isDone = true;
        }
        finally
        {
            TryCall(6, context[0], deletes && isDone ? name : 0, deletes && isDone ? 1 : 0);
            TryCall(7, context[0]);
        }
    }

    public void Write(nint context, long offset, byte[] bytes) =>
        Call(9, context, bytes, offset, bytes.Length, 0, 0, new int[1], Info);

    /// <summary>With a buffer that holds only two entries, so that the marker is used.</summary>
    public string[] List(string folder = "")
    {
        List<string> names = [];
        With(folder, OpenExisting, ReadData, context =>
        {
            for (bool isEnd = false; !isEnd;)
            {
                (byte[] buffer, int[] used) = (new byte[330], [0]);
                Call(18, context, 0, names.Count == 0 ? 0 : $"{names[^1]}\0".ToCharArray(), buffer, buffer.Length, used);
                for (int at = 0, size; at < used[0] && !isEnd; at += (size + 7) / 8 * 8)
                {
                    size = BitConverter.ToUInt16(buffer, at);
                    isEnd = size == 0;
                    names.AddRange(isEnd ? [] : [Encoding.Unicode.GetString(buffer, at + 104, size - 104)]);
                }
            }
        });
        return [.. names.Except([".", ".."])];
    }

    public byte[] Read(string name)
    {
        byte[] bytes = [];
        With(name, OpenExisting, ReadData, context =>
        {
            bytes = new byte[BitConverter.ToInt64(Info, 16)];
            Assert.Equal(bytes.Length == 0 ? 0xC0000011 : 0, TryCall(8, context, bytes, 0, bytes.Length, new int[1]));
            Assert.Equal(0xC0000011, TryCall(8, context, new byte[1], bytes.Length, 1, new int[1]));
        });
        return bytes;
    }

    public void Copy(string name, byte[] bytes) => Copy(name, bytes, 0);

    public void Copy(string name, byte[] bytes, int attributes) => With(name, OverwriteIf, WriteData, context =>
    {
        Call(13, context, bytes.Length, 0, Info);
        foreach ((int index, byte[] piece) in bytes.Chunk(4096).Index())
        {
            Write(context, index * 4096, piece);
        }

        Call(12, context, -1, 0, 0, 130_000_000_000_000_000, 0, Info);
    }, attributes);

    public void Rename(string from, string to) =>
        With(from, OpenExisting, DeleteAccess, context => Call(15, context, from, to, 1));

    public void Delete(string name) => With(name, OpenExisting, DeleteAccess, context => Call(14, context, name), deletes: true);

    public void MakeFolder(string name) => With(name, CreateNew | 1, ReadData, _ => { });

    public bool IsLocked(string name) => (Attributes(name) & ReadOnly) != 0;

    public void SetLocked(string name, bool locked) => SetAttributes(name, locked ? ReadOnly : 0);

    public void SetAttributes(string name, int attributes) =>
        With(name, OpenExisting, AttributesOnly, context => Call(12, context, attributes, 0, 0, 0, 0, Info));

    public void Dispose() => _mount.Dispose();
}
