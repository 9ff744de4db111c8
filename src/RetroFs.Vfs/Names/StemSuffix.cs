using System.Globalization;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Names;

/// <summary>The marks at the end of a stem that carry meaning. Each Take removes its mark, if the stem ends in one.</summary>
internal static class StemSuffix
{
    /// <summary><c>@XXXX</c> or <c>@XXXX,XXXX</c>.</summary>
    public static Addresses TakeAddresses(ref ReadOnlySpan<char> stem)
    {
        ReadOnlySpan<char> rest = stem;
        int? entry = TakeHex(ref rest, ',', 4), load = TakeHex(ref rest, '@', 4);
        if (load is null)
        {
            return default;
        }

        stem = rest;
        return new Addresses(load, entry);
    }

    /// <summary><c>@XXXX</c> alone.</summary>
    public static int? TakeLoad(ref ReadOnlySpan<char> stem) => TakeHex(ref stem, '@', 4);

    /// <summary>CiderPress's <c>#TTAAAA</c>: a ProDOS type and its auxiliary type.</summary>
    public static (int Type, int Auxiliary)? TakeProDosType(ref ReadOnlySpan<char> stem) =>
        TakeHex(ref stem, '#', 6) is { } both ? (both >> 16, both & 0xFFFF) : null;

    /// <summary><c>~N</c>. Digits that no listing would give count as 0.</summary>
    public static int? TakeOrdinal(ref ReadOnlySpan<char> stem)
    {
        int marker = stem.LastIndexOfAnyExceptInRange('0', '9');
        if (marker < 0 || marker == stem.Length - 1 || stem[marker] != '~')
        {
            return null;
        }

        ReadOnlySpan<char> digits = stem[(marker + 1)..];
        stem = stem[..marker];
        return digits[0] != '0' && int.TryParse(digits, CultureInfo.InvariantCulture, out int ordinal) ? ordinal : 0;
    }

    /// <summary>Where a stored name has what would be read as one of these marks, or -1.</summary>
    public static int MarkerOf(ReadOnlySpan<char> stem) =>
        stem.ContainsAny('@', '#', '~')
        && (TakeAddresses(ref stem).Load is not null || TakeProDosType(ref stem) is not null || TakeOrdinal(ref stem) is not null)
            ? stem.Length
            : -1;

    private static int? TakeHex(ref ReadOnlySpan<char> stem, char marker, int digits)
    {
        if (stem.Length <= digits || stem[^(digits + 1)] != marker || NameEscaping.ParseHex(stem[^digits..]) is not { } value)
        {
            return null;
        }

        stem = stem[..^(digits + 1)];
        return value;
    }
}
