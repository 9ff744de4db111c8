namespace RetroFs.Disks.Apple.Nibbles;

/// <summary>The marks and the layout of a sector's two fields.</summary>
internal static class Fields
{
    public const int PrologueLength = 3;

    /// <summary>Volume, track, sector and checksum, each as two nibbles.</summary>
    public const int AddressLength = 8;

    /// <summary>The sector's place among those four.</summary>
    public const int SectorIndex = 2;

    /// <summary>RWTS lays down this many sync bytes before a data field.</summary>
    public const int DataSyncs = 5;

    /// <summary>The start of either prologue. No encoding uses these two nibbles for data.</summary>
    public static ReadOnlySpan<byte> Mark => [0xD5, 0xAA];

    public static ReadOnlySpan<byte> DataPrologue => [0xD5, 0xAA, 0xAD];

    public static ReadOnlySpan<byte> Epilogue => [0xDE, 0xAA, 0xEB];

    /// <summary>RWTS ignores the third byte, and real disks often lack it.</summary>
    public static ReadOnlySpan<byte> CheckedEpilogue => Epilogue[..2];

    /// <summary>Decodes one of an address field's 4-and-4 values.</summary>
    public static byte AddressValue(ReadOnlySpan<byte> field, int index) =>
        (byte)((field[2 * index] << 1 | 1) & field[2 * index + 1]);

    /// <summary>A whole address field, with its prologue and epilogue.</summary>
    public static byte[] Address(DataCodec codec, int volume, int track, int sector) =>
    [
        .. Mark,
        codec.AddressMark,
        .. new[] { volume, track, sector, volume ^ track ^ sector }.SelectMany(
            value => new[] { (byte)(value >> 1 | 0xAA), (byte)(value | 0xAA) }),
        .. Epilogue,
    ];

    public static byte[] Data(DataCodec codec, ReadOnlySpan<byte> data) => [.. DataPrologue, .. codec.Encode(data), .. Epilogue];
}
