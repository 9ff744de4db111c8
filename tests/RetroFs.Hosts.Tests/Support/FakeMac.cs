using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using RetroFs.Fuse;
using RetroFs.Fuse.Native;
using RetroFs.Fuse.Platforms;

namespace RetroFs.Hosts.Tests;

/// <summary>Calls the macOS table by slot number, with Darwin's structs written out here, as Finder's requests would.</summary>
internal sealed unsafe class FakeMac(HostedDisk disk) : IHost
{
    public const int Immutable = 0x2, Hidden = 0x8000;

    private const int WriteOnly = 1, HandleSize = 40;

    [ThreadStatic]
    private static List<string>? _listing;

    private readonly nint[] _table = OperationTable.Build(FusePlatform.MacOS);
    private readonly FuseAdapter _adapter = new(disk.View, FusePlatform.MacOS, new Owner(501, 20), disk.Request(null).OnFault);

    public long FreeBytes
    {
        get
        {
            byte[] statvfs = new byte[64];
            Call(17, "/", statvfs);
            return BitConverter.ToInt64(statvfs, 8) * BitConverter.ToUInt32(statvfs, 24);
        }
    }

    public string[] List(string folder = "")
    {
        _listing = [];
        Call(26, $"/{folder}", 0, (nint)(delegate* unmanaged<nint, byte*, nint, long, int>)&Fill, 0, new byte[HandleSize]);
        return [.. _listing.Except([".", ".."])];
    }

    public byte[] Read(string name)
    {
        byte[] handle = new byte[HandleSize], bytes = new byte[BitConverter.ToInt64(Stat(name), 96)];
        Call(14, $"/{name}", handle);
        Assert.Equal(bytes.Length, Call(15, $"/{name}", bytes, bytes.Length, 0, handle));
        Call(19, $"/{name}", handle);
        return bytes;
    }

    public void Copy(string name, byte[] bytes)
    {
        string path = $"/{name}";
        byte[] handle = new byte[HandleSize];
        handle[0] = WriteOnly;
        bool exists = TryCall(0, path, new byte[144]) == 0;
        _ = exists ? Call(14, path, handle) : Call(32, path, 0x81A4, handle);
        try
        {
            // Truncation comes as a request of its own.
            Call(12, path, 0);
            Call(21, path, "com.apple.FinderInfo", new byte[32], 32, 8, 0);
            Call(16, path, bytes, bytes.Length, 0, handle);
            Array.ForEach([54, 53, 52, 36], slot => Call(slot, path, new byte[32]));
            Call(18, path, handle);
        }
        finally
        {
            Call(19, path, handle);
        }
    }

    public void Rename(string from, string to) => Call(8, $"/{from}", $"/{to}");

    public void Delete(string name) => Call(5, $"/{name}");

    public void MakeFolder(string name) => Call(4, $"/{name}", 0x1ED);

    public bool IsLocked(string name) => (Flags(name) & Immutable) != 0;

    public void SetLocked(string name, bool locked) => SetFlags(name, Flags(name) & ~Immutable | (locked ? Immutable : 0));

    public int Flags(string name) => BinaryPrimitives.ReadInt32LittleEndian(Stat(name).AsSpan(116));

    public void SetFlags(string name, int flags) => Call(55, $"/{name}", flags);

    public byte[] Stat(string name)
    {
        byte[] stat = new byte[144];
        Call(0, $"/{name}", stat);
        return stat;
    }

    public int TryCall(int slot, params object[] arguments)
    {
        Callbacks.Serve(_adapter);
        return NativeCall.Invoke(
            _table[slot], [.. arguments.Select(value => value is string text ? Encoding.UTF8.GetBytes(text + '\0') : value)]);
    }

    public void Dispose() => _adapter.Files.CloseAll();

    [UnmanagedCallersOnly]
    private static int Fill(nint buffer, byte* name, nint stat, long offset)
    {
        _listing!.Add(Marshal.PtrToStringUTF8((nint)name)!);
        return 0;
    }

    private int Call(int slot, params object[] arguments) =>
        TryCall(slot, arguments) is var result && result >= 0 ? result : throw new IOException($"errno {-result}", -result);
}
