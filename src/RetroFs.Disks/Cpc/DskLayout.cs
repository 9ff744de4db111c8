namespace RetroFs.Disks.Cpc;

/// <summary>Sizes and offsets of the standard and extended DSK formats.</summary>
internal static class DskLayout
{
    /// <summary>Of the disc's header, and of a track's unless it lists more than 29 sectors.</summary>
    public const int HeaderSize = 256;

    // Programs vary the rest of the text.
    public const int SignatureLength = 8, TrackSignatureLength = 10;
    public const int DiscCreator = 0x22, DiscTracks = 0x30, DiscSides = 0x31, DiscTrackSize = 0x32, DiscTrackSizes = 0x34;
    public const int TrackNumber = 0x10, TrackSide = 0x11, TrackSizeCode = 0x14, TrackSectors = 0x15, TrackGap = 0x16;
    public const int TrackFiller = 0x17, TrackRate = 0x12, TrackRecording = 0x13;

    /// <summary>Each sector has C, H, R, N, ST1, ST2 and, in an extended DSK, its stored length.</summary>
    public const int SectorList = 0x18, InfoSize = 8, InfoLength = 6;
    public const byte SizeCode512 = 2, Filler = 0xE5, UsualGap = 0x4E;

    public static ReadOnlySpan<byte> StandardSignature => "MV - CPCEMU Disk-File\r\nDisk-Info\r\n"u8;

    public static ReadOnlySpan<byte> ExtendedSignature => "EXTENDED CPC DSK File\r\nDisk-Info\r\n"u8;

    public static ReadOnlySpan<byte> TrackSignature => "Track-Info\r\n"u8;

    public static bool IsStandard(ReadOnlySpan<byte> start) => start.StartsWith(StandardSignature[..SignatureLength]);

    public static bool IsExtended(ReadOnlySpan<byte> start) => start.StartsWith(ExtendedSignature[..SignatureLength]);

    /// <summary>The room that each sector takes in a standard DSK.</summary>
    public static int RoomFor(int sizeCode) => sizeCode >= 6 ? 0x1800 : 128 << sizeCode;

    public static int WholeHeaders(int length) => (length + HeaderSize - 1) / HeaderSize * HeaderSize;
}
