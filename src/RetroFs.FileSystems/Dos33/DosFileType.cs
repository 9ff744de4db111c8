using System.Numerics;

namespace RetroFs.FileSystems.Dos33;

public enum DosFileType
{
    Text = 0x00,
    IntegerBasic = 0x01,
    Applesoft = 0x02,
    Binary = 0x04,
    S = 0x08,
    Relocatable = 0x10,
    NewA = 0x20,
    NewB = 0x40,
}

public static class DosFileTypes
{
    /// <summary>DOS goes by the highest bit that is set, the lock aside.</summary>
    public static DosFileType Of(byte typeByte) => (DosFileType)(1 << Rank(typeByte & 0x7F) >> 1);

    public static string Letter(this DosFileType type) => type switch
    {
        DosFileType.Text => "T",
        DosFileType.IntegerBasic => "I",
        DosFileType.Applesoft or DosFileType.NewA => "A",
        DosFileType.Binary or DosFileType.NewB => "B",
        DosFileType.S => "S",
        _ => "R",
    };

    private static int Rank(int bits) => 32 - BitOperations.LeadingZeroCount((uint)bits);
}
