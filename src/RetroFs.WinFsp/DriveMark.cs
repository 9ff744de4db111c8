using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RetroFs.WinFsp;

/// <summary>Shows every process that RetroFs has a drive at a path, without anyone asking that drive.</summary>
/// <remarks>It is a named object that nobody waits for. Windows removes it with the process, as WinFsp does the drive.</remarks>
internal static class DriveMark
{
    /// <summary>Null if another user's drive has that letter, and so the mark.</summary>
    public static IDisposable? Set(string mountPoint)
    {
        try
        {
            return new Mutex(initiallyOwned: false, NameOf(mountPoint));
        }
        catch (UnauthorizedAccessException)
        {
            return null;
        }
    }

    public static bool IsAt(string path)
    {
        try
        {
            bool exists = Mutex.TryOpenExisting(NameOf(path), out Mutex? mark);
            mark?.Dispose();
            return exists;
        }
        catch (UnauthorizedAccessException)
        {
            return true;
        }
    }

    private static string NameOf(string path)
    {
        string plain = path is ['\\', '\\', '.' or '?', '\\', .. var rest] ? rest : path;
        ReadOnlySpan<char> spelling = plain.TrimEnd('\\', '/').ToUpperInvariant();
        return $@"Global\RetroFs-drive-{XxHash64.HashToUInt64(MemoryMarshal.AsBytes(spelling)):X16}";
    }
}
