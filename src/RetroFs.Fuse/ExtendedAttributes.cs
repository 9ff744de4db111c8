using System.Text;
using RetroFs.Fuse.Platforms;
using RetroFs.Vfs;

namespace RetroFs.Fuse;

/// <summary>The xattr calls of one mount. Each returns 0, a length or a negative errno.</summary>
internal sealed class ExtendedAttributes(IMountedView view, FusePlatform platform)
{
    // The one attribute that macOS reads and writes in pieces.
    private const string ResourceFork = "com.apple.ResourceFork";
    private const int LargestFork = 16 << 20;

    /// <summary>Whether an attribute of this name can exist here.</summary>
    /// <remarks>
    /// On Linux, cp, mv and sed set the mode through <c>system.posix_acl_access</c> and use chmod only if that is refused,
    /// so accepting it would lose the lock. On macOS a refusal aborts Finder's copy or leaves a <c>._</c> file.
    /// </remarks>
    public bool Supports(ReadOnlySpan<byte> name) => platform.IsDarwin || name.StartsWith("user."u8);

    public int Get(string path, string name, Span<byte> destination, uint position)
    {
        if (view.GetAttribute(path, name) is not { } value)
        {
            return -platform.Errno.ENOATTR;
        }

        if (name != ResourceFork || destination.IsEmpty)
        {
            return Answer(value, destination);
        }

        ReadOnlySpan<byte> rest = value.AsSpan((int)Math.Min(position, value.Length));
        return Answer(rest[..Math.Min(rest.Length, destination.Length)], destination);
    }

    public int Set(string path, string name, ReadOnlySpan<byte> value, int flags, uint position)
    {
        byte[]? old = view.GetAttribute(path, name);
        if (old is null && (flags & platform.AttributeReplaceFlag) != 0)
        {
            return -platform.Errno.ENOATTR;
        }

        if (position > 0)
        {
            return Splice(path, name, old ?? [], value, position);
        }

        if (old is not null && (flags & platform.AttributeCreateFlag) != 0)
        {
            return -Errno.EEXIST;
        }

        view.SetAttribute(path, name, value);
        return 0;
    }

    public int List(string path, Span<byte> destination) =>
        Answer(Encoding.UTF8.GetBytes(string.Concat(view.ListAttributes(path).Select(name => name + '\0'))), destination);

    public int Remove(string path, string name)
    {
        view.RemoveAttribute(path, name);
        return 0;
    }

    /// <summary>An empty buffer asks for the length.</summary>
    private static int Answer(ReadOnlySpan<byte> value, Span<byte> destination) =>
        destination.IsEmpty || value.TryCopyTo(destination) ? value.Length : -Errno.ERANGE;

    private int Splice(string path, string name, byte[] old, ReadOnlySpan<byte> piece, long position)
    {
        if (position + piece.Length > LargestFork)
        {
            return -Errno.E2BIG;
        }

        byte[] whole = new byte[Math.Max(old.Length, position + piece.Length)];
        old.CopyTo(whole, 0);
        piece.CopyTo(whole.AsSpan((int)position));
        view.SetAttribute(path, name, whole);
        return 0;
    }
}
