namespace RetroFs.Testing;

/// <summary>What the model needs to know of a file system, from the format's own arithmetic.</summary>
/// <param name="UnitsFor">The sectors or blocks that a .BIN file of this length takes.</param>
/// <param name="Spellings">Other names of the same bytes, where {0} is the stem.</param>
/// <param name="OtherForm">A name of other bytes of the same file.</param>
public sealed record DiskShape(int FreeUnits, Func<int, int> UnitsFor, int LongestFile, string[] Spellings, string OtherForm)
{
    public static DiskShape Of(string format, long freeUnits, int unitSize) => format[..3] switch
    {
        "dos" => new((int)freeUnits, DosSectors, ushort.MaxValue, ["{0}.bin", "{0}@2000.bin", "{0}"], "{0}.bin.raw"),
        "pro" => new((int)freeUnits, ProDosBlocks, int.MaxValue, ["{0}.bin", "{0}@2000.bin", "{0}"], ""),
        _ => new((int)freeUnits, length => Pieces(length, unitSize), int.MaxValue, ["{0}.bin"], ""),
    };

    private static int Pieces(int length, int size) => (length + size - 1) / size;

    /// <summary>A header of 4 bytes, and a list for each 122 sectors.</summary>
    private static int DosSectors(int length) => Pieces(length + 4, 256) is var data ? data + Pieces(data, 122) : 0;

    /// <summary>One block, or an index block for each 256 and a master index for several of those.</summary>
    private static int ProDosBlocks(int length) => Pieces(length, 512) switch
    {
        <= 1 => 1,
        <= 256 and var data => data + 1,
        var data => data + Pieces(data, 256) + 1,
    };
}
