using System.Runtime.InteropServices;
using static RetroFs.Disks.Cpc.Hfe.Mfm;

namespace RetroFs.Disks.Cpc.Hfe;

/// <summary>Records bytes as cells, one byte for each cell.</summary>
internal sealed class MfmWriter
{
    private const ushort IndexSyncCells = 0x5224;
    private const byte IndexMark = 0xFC;

    private readonly List<byte> _cells = [];

    public ReadOnlySpan<byte> Cells => CollectionsMarshal.AsSpan(_cells);

    public int Bytes => _cells.Count / CellsPerByte;

    public static IEnumerable<byte> CellsOfSyncs(ushort pattern) => Enumerable.Range(0, SyncBytes * CellsPerByte)
        .Select(cell => (byte)(pattern >> (CellsPerByte - 1 - cell % CellsPerByte) & 1));

    public void Repeat(byte value, int count)
    {
        for (; count > 0; count--)
        {
            Add([value]);
        }
    }

    public void AddIndexMark()
    {
        _cells.AddRange(CellsOfSyncs(IndexSyncCells));
        Add([IndexMark]);
    }

    /// <param name="isSound">False spoils the CRC.</param>
    public void AddField(byte mark, ReadOnlySpan<byte> bytes, bool isSound = true)
    {
        int crc = isSound ? Crc(mark, bytes) : ~Crc(mark, bytes);
        _cells.AddRange(CellsOfSyncs(SyncCells));
        Add([mark, .. bytes, (byte)(crc >> 8), (byte)crc]);
    }

    /// <summary>Adds the clock cell that belongs before a data cell.</summary>
    public void AddClock(int nextBit) => _cells.Add((byte)(nextBit == 0 && _cells is [] or [.., 0] ? 1 : 0));

    private void Add(ReadOnlySpan<byte> bytes)
    {
        foreach (byte value in bytes)
        {
            for (int bit = 7; bit >= 0; bit--)
            {
                AddClock(value >> bit & 1);
                _cells.Add((byte)(value >> bit & 1));
            }
        }
    }
}
