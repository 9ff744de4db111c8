using System.Buffers.Binary;
using static RetroFs.Disks.Cpc.Hfe.HfeLayout;

namespace RetroFs.Disks.Cpc.Hfe;

/// <summary>Reads and changes the cells in an HFE file of version 1 or 3. The lowest bit of a byte comes first.</summary>
internal sealed class HfeFile
{
    /// <summary>As many as an extended DSK holds, and more than any drive has.</summary>
    public const int MostCylinders = 102;

    // Version 3 puts opcodes among the cells. They start with four 1 cells, which MFM never has.
    private const byte OpcodeMask = 0x0F, SetRate = 0x4F, SkipCells = 0xCF, RandomCells = 0x2F;

    private readonly ImageBytes _image;
    private readonly bool _hasOpcodes;
    private readonly (int Start, int Length)[] _cylinders;

    public HfeFile(ImageBytes image)
    {
        if (image.Length < BlockSize)
        {
            throw Malformed("its header is cut short");
        }

        _image = image;
        ReadOnlySpan<byte> header = image.Read(0, BlockSize);
        _hasOpcodes = header.StartsWith(Version3);
        Sides = header[SideCount];
        if (Sides is < 1 or > 2 || header[Cylinders] > MostCylinders)
        {
            throw Malformed($"its header claims {header[Cylinders]} tracks on {Sides} sides");
        }

        _cylinders = new (int, int)[header[Cylinders]];
        int list = BinaryPrimitives.ReadUInt16LittleEndian(header[TrackList..]) * BlockSize;
        if (list == 0 || list + Tracks * EntrySize > image.Length)
        {
            throw Malformed("its list of tracks is not in the file");
        }

        for (int track = 0; track < Tracks; track++)
        {
            ReadOnlySpan<byte> entry = image.Read(list + track * EntrySize, EntrySize);
            int start = BinaryPrimitives.ReadUInt16LittleEndian(entry) * BlockSize;
            _cylinders[track] = (start, BinaryPrimitives.ReadUInt16LittleEndian(entry[EntryLength..]));
        }

        ReadOnlyReason = header switch
        {
            _ when header[WriteAllowed] == 0 => "its HFE header marks it as write-protected",
            _ when header[Revision] != 0 => $"revision {header[Revision]} of the HFE format is only read",
            _ when HasOverlaps(list) => "some of its tracks share their bytes in the file",
            _ => null,
        };
    }

    public int Tracks => _cylinders.Length;

    public int Sides { get; }

    public string? ReadOnlyReason { get; }

    public ReadOnlyMemory<byte> All => _image.All;

    /// <summary>One byte for each cell of a track: 0, 1 or <see cref="Mfm.Weak"/>.</summary>
    /// <param name="places">Receives the bit of the file that holds each cell.</param>
    public byte[] ReadCells(int index, List<int>? places = null)
    {
        (int start, int length) = _cylinders[index / Sides];
        int side = index % Sides, count = 0, skipped = 0;
        int from = Math.Min(start, _image.Length);
        ReadOnlySpan<byte> blocks = _image.Read(from, Math.Min(WholeBlocks(length), _image.Length - from));
        byte[] cells = new byte[length / 2 * 8];
        byte opcode = 0;
        for (int place = 0; place < length / 2 && OffsetOf(side, place) < blocks.Length; place++)
        {
            int offset = OffsetOf(side, place);
            byte value = blocks[offset];
            bool isRandom = _hasOpcodes && value == RandomCells;
            if (opcode is SetRate or SkipCells)
            {
                skipped = opcode == SkipCells ? Mirror(value) % 8 : 0;
                opcode = 0;
            }
            else if (_hasOpcodes && skipped == 0 && !isRandom && (value & OpcodeMask) == OpcodeMask)
            {
                opcode = value;
            }
            else
            {
                for (int bit = skipped; bit < 8; bit++)
                {
                    cells[count++] = isRandom ? Mfm.Weak : (byte)(value >> bit & 1);
                    places?.Add((start + offset) * 8 + bit);
                }

                skipped = 0;
            }
        }

        return count == cells.Length ? cells : cells[..count];
    }

    /// <summary>Replaces cells from a position on, going round the track.</summary>
    public void WriteCells(int index, int position, ReadOnlySpan<byte> cells)
    {
        List<int> places = [];
        _ = ReadCells(index, places);
        for (int cell = 0; cell < cells.Length; cell++)
        {
            (int offset, int bit) = Math.DivRem(places[(position + cell) % places.Count], 8);
            ref byte value = ref _image.Edit(offset, 1)[0];
            value = (byte)(value & ~(1 << bit) | cells[cell] << bit);
        }
    }

    private static DiskException Malformed(string fault) => new(DiskError.NotAnImage, $"a damaged HFE image: {fault}");

    private static int Mirror(byte value)
    {
        int mirrored = 0;
        for (int bit = 0; bit < 8; bit++)
        {
            mirrored = mirrored << 1 | value >> bit & 1;
        }

        return mirrored;
    }

    private bool HasOverlaps(int list)
    {
        List<(int Start, int Length)> areas = [(0, BlockSize), (list, Tracks * EntrySize), .. _cylinders];
        areas.RemoveAll(area => area.Length == 0);
        areas.Sort((one, other) => one.Start - other.Start);
        return areas.Zip(areas.Skip(1)).Any(pair => pair.First.Start + pair.First.Length > pair.Second.Start);
    }
}
