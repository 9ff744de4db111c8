using System.Globalization;

namespace RetroFs.Pictures.Cpc;

/// <summary>The mode and inks that a BASIC program sets for a screen that it loads.</summary>
public sealed class CpcLoader
{
    private readonly byte[] _inks = [.. CpcLook.DefaultInks];
    private bool _setsInks;

    private CpcLoader()
    {
    }

    /// <summary>Null if the program leaves the mode alone.</summary>
    public int? Mode { get; private set; }

    public ReadOnlySpan<byte> Inks => _inks;

    /// <summary>Null unless the listing loads the file and sets a mode or an ink.</summary>
    /// <param name="fileName">As <c>TITLE.SCR</c>, or <c>TITLE</c> if it has no extension.</param>
    /// <param name="address">Where the file loads unless it is told otherwise.</param>
    public static CpcLoader? Read(string listing, string fileName, int? address)
    {
        var loader = new CpcLoader();
        bool isLoaded = false, isShowing = false;
        foreach ((string keyword, string[] arguments) in BasicStatements.Of(listing, ["MODE", "INK", "LOAD"]))
        {
            int?[] numbers = Array.ConvertAll(arguments, NumberIn);
            if (keyword == "MODE" && isShowing)
            {
                // This clears the picture, so the rest is meant for something else.
                break;
            }

            if (keyword == "MODE" && numbers is [<= CpcLook.LastMode and int mode])
            {
                loader.Mode = mode;
            }
            else if (keyword == "INK" && numbers is [< CpcLook.Pens and int pen, <= CpcLook.LastInk and int ink, ..])
            {
                loader._inks[pen] = (byte)ink;
                loader._setsInks = true;
            }
            else if (keyword == "LOAD" && Names(arguments[0], fileName))
            {
                isLoaded = true;
                isShowing |= loader.Mode is not null && (numbers.Length > 1 ? numbers[1] : address) == CpcScreen.Address;
            }
        }

        return isLoaded && (loader.Mode is not null || loader._setsInks) ? loader : null;
    }

    /// <summary>AMSDOS passes over the tape's <c>!</c>, a drive and spaces, and tries .BIN after a name without a dot.</summary>
    private static bool Names(string argument, string fileName)
    {
        if (argument is not ['"', ..])
        {
            return false;
        }

        string name = argument.Trim('"').TrimStart('!').Replace(" ", "", StringComparison.Ordinal);
        name = name[(name.IndexOf(':', StringComparison.Ordinal) + 1)..];
        return fileName.Equals(name.TrimEnd('.'), StringComparison.OrdinalIgnoreCase)
            || fileName.Equals(name + ".BIN", StringComparison.OrdinalIgnoreCase);
    }

    private static int? NumberIn(string text) => text.ToUpperInvariant() switch
    {
        ['&', 'X', .. string digits] => Parse(digits, NumberStyles.AllowBinarySpecifier),
        ['&', 'H', .. string digits] => Parse(digits, NumberStyles.AllowHexSpecifier),
        ['&', .. string digits] => Parse(digits, NumberStyles.AllowHexSpecifier),
        _ => Parse(text, NumberStyles.None),
    };

    private static int? Parse(string digits, NumberStyles style) =>
        ushort.TryParse(digits, style, CultureInfo.InvariantCulture, out ushort number) ? number : null;
}
