using System.Runtime.InteropServices;
using RetroFs.Fuse.Platforms;

namespace RetroFs.Fuse.Native;

/// <summary>One <c>struct fuse</c>, from its mount to its end.</summary>
internal sealed unsafe class FuseSession
{
    private readonly FuseLibrary _library;
    private readonly FusePlatform _platform;
    private readonly byte[] _mountPoint;

    // Guards _fuse against an Exit that comes while the loop's thread destroys it.
    private readonly Lock _lock = new();

    // Guards it against a Forget, which may block, and so must not hold up an Exit.
    private readonly Lock _forgetLock = new();
    private nint _fuse;
    private nint _channel;

    private FuseSession(FuseLibrary library, FusePlatform platform, string mountPoint) =>
        (_library, _platform, _mountPoint) = (library, platform, Libc.Text(mountPoint));

    /// <summary>Null if libfuse refuses. It gives its reason only on standard error.</summary>
    public static FuseSession? Mount(FuseLibrary library, FusePlatform platform, string mountPoint, IEnumerable<string> options)
    {
        var session = new FuseSession(library, platform, mountPoint);
        nint[] words = [.. options.Select(option => "-o" + option).Prepend("retrofs").Select(Marshal.StringToCoTaskMemUTF8), 0];
        // libfuse copies the table and the words.
        fixed (nint* values = words, operations = OperationTable.Build(platform))
        {
            var arguments = new Arguments { Count = words.Length - 1, Values = values };
            bool mounted = platform.Dialect == FuseDialect.Libfuse3
                ? session.Mount3(&arguments, operations)
                : session.Mount2(&arguments, operations);
            ((delegate* unmanaged<Arguments*, void>)library.Get("fuse_opt_free_args"))(&arguments);
            Array.ForEach(words, Marshal.FreeCoTaskMem);
            return mounted ? session : null;
        }
    }

    /// <summary>Serves requests on this thread until the mount ends, or one arrives after <see cref="Exit"/>.</summary>
    public void Loop() => ((delegate* unmanaged<nint, int>)_library.Get("fuse_loop"))(_fuse);

    /// <summary>Makes the kernel drop a name of the root folder from its cache. Never call it on the loop's thread.</summary>
    /// <remarks>macOS bounds that cache by itself.</remarks>
    public void Forget(string name)
    {
        const long rootNode = 1;
        byte[] text = Libc.Text(name);
        lock (_forgetLock)
        {
            if (_fuse != 0 && _platform.Dialect == FuseDialect.Libfuse3)
            {
                nint session = ((delegate* unmanaged<nint, nint>)_library.Get("fuse_get_session"))(_fuse);
                var notify = (delegate* unmanaged<nint, long, byte*, nint, int>)_library.Get("fuse_lowlevel_notify_inval_entry");
                fixed (byte* start = text)
                {
                    notify(session, rootNode, start, text.Length - 1);
                }
            }
        }
    }

    public void Exit()
    {
        lock (_lock)
        {
            Call("fuse_exit");
        }
    }

    /// <summary>Removes whatever is mounted at the mount point, unless the kernel has already hung up.</summary>
    public void Unmount()
    {
        if (_platform.Dialect == FuseDialect.Libfuse3)
        {
            Call("fuse_unmount");
            return;
        }

        fixed (byte* mountPoint = _mountPoint)
        {
            ((delegate* unmanaged<byte*, nint, void>)_library.Get("fuse_unmount"))(mountPoint, _channel);
        }
    }

    public void Destroy()
    {
        using Lock.Scope forgetting = _forgetLock.EnterScope();
        lock (_lock)
        {
            Call("fuse_destroy");
            _fuse = 0;
        }
    }

    private bool Mount3(Arguments* arguments, nint* operations)
    {
        // Up to 3.12 there is only the plain name, and from 3.17 only the numbered one.
        nint create = _library.Find("fuse_new_31") is not 0 and var numbered ? numbered : _library.Get("fuse_new");
        _fuse = ((delegate* unmanaged<Arguments*, nint*, nint, nint, nint>)create)(
            arguments, operations, _platform.OperationsSize, 0);
        fixed (byte* mountPoint = _mountPoint)
        {
            if (_fuse != 0 && ((delegate* unmanaged<nint, byte*, int>)_library.Get("fuse_mount"))(_fuse, mountPoint) != 0)
            {
                Destroy();
            }
        }

        return _fuse != 0;
    }

    /// <summary>The mount comes first here, and takes its own options out of the arguments.</summary>
    private bool Mount2(Arguments* arguments, nint* operations)
    {
        fixed (byte* mountPoint = _mountPoint)
        {
            _channel = ((delegate* unmanaged<byte*, Arguments*, nint>)_library.Get("fuse_mount"))(mountPoint, arguments);
        }

        if (_channel == 0)
        {
            return false;
        }

        // On Linux the bare name finds an ancient function with other parameters.
        nint create = _platform.IsDarwin ? _library.Get("fuse_new") : _library.Get("fuse_new", "FUSE_2.6");
        _fuse = ((delegate* unmanaged<nint, Arguments*, nint*, nint, nint, nint>)create)(
            _channel, arguments, operations, _platform.OperationsSize, 0);
        if (_fuse == 0)
        {
            Unmount();
        }

        return _fuse != 0;
    }

    private void Call(string export)
    {
        if (_fuse != 0)
        {
            ((delegate* unmanaged<nint, void>)_library.Get(export))(_fuse);
        }
    }

    /// <summary><c>fuse_args</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    internal struct Arguments
    {
        public int Count;
        public nint* Values;
        public int IsAllocated;
    }
}
