namespace RetroFs.Disks.Cpc.Hfe;

/// <summary>
/// How the CPC's controller records a track. Each bit is a clock cell and a data cell, and the clock is 1 only between two
/// zeros. A field is three sync bytes, a mark, its bytes and a CRC of them all.
/// </summary>
internal static class Mfm
{
    public const int CellsPerByte = 16, SyncBytes = 3, IdLength = 4, CrcLength = 2;

    /// <summary>The zeros before each field, on which the controller locks its clock.</summary>
    public const int LeadBytes = 12;

    public const byte Sync = 0xA1, IdMark = 0xFE, DataMark = 0xFB, DeletedMark = 0xF8, Gap = 0x4E;

    /// <summary>The cells of <see cref="Sync"/>, which lack one clock so that no data can look like them.</summary>
    public const ushort SyncCells = 0x4489;

    /// <summary>A cell that reads differently each time.</summary>
    public const byte Weak = 2;

    /// <summary>CRC-16/CCITT of a field.</summary>
    public static ushort Crc(byte mark, ReadOnlySpan<byte> bytes) => Add(Add(ushort.MaxValue, [Sync, Sync, Sync, mark]), bytes);

    private static ushort Add(ushort start, ReadOnlySpan<byte> bytes)
    {
        const int polynomial = 0x1021;
        int crc = start;
        foreach (byte value in bytes)
        {
            crc ^= value << 8;
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (ushort)(crc << 1) ^ (crc >> 15) * polynomial;
            }
        }

        return (ushort)crc;
    }
}
