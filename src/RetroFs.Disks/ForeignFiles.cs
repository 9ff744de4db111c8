namespace RetroFs.Disks;

/// <summary>Names the files that people take for disk images, and that RetroFs does not read.</summary>
public static class ForeignFiles
{
    public const int SignatureLength = 32;

    private const string ByFluxTool = "convert it with Greaseweazle or HxC: to WOZ for the Apple II, to DSK for the CPC";

    /// <summary>What a file is, by its first bytes, and what to do with it. Null if it is none of these.</summary>
    public static string? Describe(ReadOnlySpan<byte> start) => start switch
    {
        _ when start.StartsWith("SCP"u8) && start.Contains((byte)0) =>
            $"an SCP flux image, which is not supported; {ByFluxTool}",
        _ when start.StartsWith("CAPS\0"u8) => "an IPF image, which is not supported; convert it to DSK with HxC or SAMdisk",
        _ when start is [(byte)'A', (byte)'2', (byte)'R', _, 0xFF, ..] =>
            "an A2R flux image, which is not supported; convert it to WOZ with Applesauce",
        _ when start.StartsWith("MAMEFLOPPYIMAGE"u8) || start.StartsWith("MESSFLOPPYIMAGE"u8) =>
            "an MFI flux image, which is not supported; convert it with MAME's floptool",
        _ when start.StartsWith("ZXTape!"u8) => "a CDT or TZX tape image, not a disk",
        _ when start.StartsWith("Compressed Square Wave"u8) => "a CSW tape image, not a disk",
        _ when IsSound(start) => "a sound file, such as the recording of a tape, not a disk",
        _ => null,
    };

    // The Apple II has no format for tapes but their sound.
    private static bool IsSound(ReadOnlySpan<byte> start) =>
        IsForm(start, "RIFF"u8, "WAVE"u8) || IsForm(start, "FORM"u8, "AIF"u8)
        || start.StartsWith("fLaC"u8) || start.StartsWith("Creative Voice File"u8);

    private static bool IsForm(ReadOnlySpan<byte> start, ReadOnlySpan<byte> outer, ReadOnlySpan<byte> kind) =>
        start.StartsWith(outer) && start.Length > 8 && start[8..].StartsWith(kind);
}
