using RetroFs.Fuse.Platforms;

namespace RetroFs.Fuse.Native;

/// <summary><c>fuse_operations</c>: which entry point goes in which slot.</summary>
internal static unsafe class OperationTable
{
    /// <summary>In libfuse 2, a word of flags. Bit 0 keeps the handles of deleted files working.</summary>
    public const int FlagsSlot = 38, NullPathAllowed = 1;

    private const int None = -1;

    public static nint[] Build(FusePlatform platform)
    {
        nint[] table = new nint[platform.OperationsSize / sizeof(nint)];
        foreach (Operation operation in Of(platform.Dialect))
        {
            table[operation.Slot] = operation.Entry;
        }

        if (platform.Dialect != FuseDialect.Libfuse3)
        {
            table[FlagsSlot] = NullPathAllowed;
        }

        return table;
    }

    public static List<Operation> Of(FuseDialect dialect)
    {
        List<Operation> operations = [];
        void Add(string name, int slot3, int slot2, void* entry)
        {
            int slot = dialect == FuseDialect.Libfuse3 ? slot3 : slot2;
            if (slot != None)
            {
                operations.Add(new Operation(name, slot, (nint)entry));
            }
        }

        void* accept = (delegate* unmanaged<int>)&Callbacks.Accept;
        void* refuse = (delegate* unmanaged<int>)&Callbacks.Refuse;
        void* statFile = (delegate* unmanaged<nint, nint, nint, int>)&Callbacks.StatFile;
        void* truncateFile = (delegate* unmanaged<nint, long, nint, int>)&Callbacks.TruncateFile;

        Add("getattr", 0, None, statFile);
        Add("getattr", None, 0, (delegate* unmanaged<nint, nint, int>)&Callbacks.Stat);
        Add("fgetattr", None, 34, statFile);
        Add("mknod", 2, 3, refuse);
        Add("mkdir", 3, 4, (delegate* unmanaged<nint, int>)&Callbacks.CreateFolder);
        Add("unlink", 4, 5, (delegate* unmanaged<nint, int>)&Callbacks.Delete);
        Add("rmdir", 5, 6, (delegate* unmanaged<nint, int>)&Callbacks.DeleteFolder);
        Add("symlink", 6, 7, refuse);
        Add("rename", 7, None, (delegate* unmanaged<nint, nint, int, int>)&Callbacks.Rename3);
        Add("rename", None, 8, (delegate* unmanaged<nint, nint, int>)&Callbacks.Rename2);
        Add("link", 8, 9, refuse);
        Add("chmod", 9, 10, (delegate* unmanaged<nint, ushort, int>)&Callbacks.ChangeMode);
        Add("chown", 10, 11, accept);
        Add("truncate", 11, None, truncateFile);
        Add("truncate", None, 12, (delegate* unmanaged<nint, long, int>)&Callbacks.Truncate);
        Add("ftruncate", None, 33, truncateFile);
        Add("open", 12, 14, (delegate* unmanaged<nint, nint, int>)&Callbacks.Open);
        Add("read", 13, 15, (delegate* unmanaged<nint, nint, nint, long, nint, int>)&Callbacks.Read);
        Add("write", 14, 16, (delegate* unmanaged<nint, nint, nint, long, nint, int>)&Callbacks.Write);
        Add("statfs", 15, 17, (delegate* unmanaged<nint, nint, int>)&Callbacks.StatVolume);
        Add("flush", 16, 18, (delegate* unmanaged<nint, nint, int>)&Callbacks.Flush);
        Add("release", 17, 19, (delegate* unmanaged<nint, nint, int>)&Callbacks.Release);
        Add("fsync", 18, 20, (delegate* unmanaged<nint, int, nint, int>)&Callbacks.Sync);
        Add("listxattr", 21, 23, (delegate* unmanaged<nint, nint, nint, int>)&Callbacks.ListAttributes);
        Add("removexattr", 22, 24, (delegate* unmanaged<nint, nint, int>)&Callbacks.RemoveAttribute);
        Add("readdir", 24, 26, (delegate* unmanaged<nint, nint, nint, int>)&Callbacks.ReadFolder);
        Add("init", 27, None, (delegate* unmanaged<nint, nint, nint>)&Callbacks.Init3);
        Add("init", None, 29, (delegate* unmanaged<nint, nint>)&Callbacks.Init2);
        Add("access", 29, 31, (delegate* unmanaged<nint, int, int>)&Callbacks.Access);
        Add("create", 30, 32, (delegate* unmanaged<nint, ushort, nint, int>)&Callbacks.Create);
        Add("utimens", 32, 36, accept);
        if (dialect == FuseDialect.Darwin)
        {
            Add("setxattr", None, 21, (delegate* unmanaged<nint, nint, nint, nint, int, uint, int>)&Callbacks.SetAttributeAt);
            Add("getxattr", None, 22, (delegate* unmanaged<nint, nint, nint, nint, uint, int>)&Callbacks.GetAttributeAt);
            // One missing time setter fails the whole request that Finder ends a copy with.
            Add("setbkuptime", None, 52, accept);
            Add("setchgtime", None, 53, accept);
            Add("setcrtime", None, 54, accept);
            Add("chflags", None, 55, (delegate* unmanaged<nint, uint, int>)&Callbacks.ChangeFlags);
        }
        else
        {
            Add("setxattr", 19, 21, (delegate* unmanaged<nint, nint, nint, nint, int, int>)&Callbacks.SetAttribute);
            Add("getxattr", 20, 22, (delegate* unmanaged<nint, nint, nint, nint, int>)&Callbacks.GetAttribute);
        }

        return operations;
    }

    internal sealed record Operation(string Name, int Slot, nint Entry);
}
