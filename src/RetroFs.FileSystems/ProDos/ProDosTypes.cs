namespace RetroFs.FileSystems.ProDos;

public static class ProDosTypes
{
    public const byte Text = 0x04, Binary = 0x06, Folder = 0x0F, IntegerBasic = 0xFA, Applesoft = 0xFC, System = 0xFF;

    /// <summary>The three characters that a catalog shows.</summary>
    public static string WordFor(byte type) => type switch
    {
        0x00 => "NON",
        0x01 => "BAD",
        Text => "TXT",
        Binary => "BIN",
        Folder => "DIR",
        0x19 => "ADB",
        0x1A => "AWP",
        0x1B => "ASP",
        0xB3 => "S16",
        0xEF => "PAS",
        0xF0 => "CMD",
        IntegerBasic => "INT",
        0xFB => "IVR",
        Applesoft => "BAS",
        0xFD => "VAR",
        0xFE => "REL",
        System => "SYS",
        _ => $"${type:X2}",
    };
}
