using RetroFs.Disks;

namespace RetroFs.FileSystems.Pascal;

/// <summary>Up to 15 printable characters, without spaces or lower-case letters.</summary>
public static class PascalName
{
    public const int Longest = 15;

    /// <summary>Why no file can be given this name, or null.</summary>
    public static DiskException? Reject(string name)
    {
        if (name.Length > Longest)
        {
            return new DiskException(DiskError.NameTooLong, $"the name is too long: Pascal has room for {Longest} characters");
        }

        return IsPrintable(name)
            ? null
            : new DiskException(DiskError.InvalidName, "a Pascal name has no spaces, lower-case letters or control characters");
    }

    /// <summary>Why the Filer could not open a file of this name, or null.</summary>
    internal static string? Warning(string name) => IsPrintable(name) && !name.Any(":$=?,[".Contains)
        ? null
        : "the Filer cannot open a name with a space, a lower-case letter or one of : $ = ? , [";

    internal static bool IsPrintable(string name) =>
        name.Length > 0 && !name.AsSpan().ContainsAnyExceptInRange('!', '~') && !name.AsSpan().ContainsAnyInRange('a', 'z');
}
