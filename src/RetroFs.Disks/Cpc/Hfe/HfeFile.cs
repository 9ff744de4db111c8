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
    public byte[] ReadCells(int index)
    {
        List<Run> runs = RunsOf(index);
        byte[] cells = new byte[runs.Sum(run => run.Cells)];
        int count = 0;
        foreach (Run run in runs)
        {
            ReadOnlySpan<byte> bytes = _image.Read(run.Offset, run.Bytes);
            for (int bit = run.Skipped, end = run.Bytes * 8; bit < end; bit++)
            {
                cells[count++] = (byte)(bytes[bit >> 3] >> (bit & 7) & 1);
            }

            if (run.IsRandom)
            {
                cells.AsSpan(count - run.Cells, run.Cells).Fill(Mfm.Weak);
            }
        }

        return cells;
    }

    /// <summary>Replaces cells from a position on, going round the track.</summary>
    public void WriteCells(int index, int position, ReadOnlySpan<byte> cells)
    {
        List<Run> runs = RunsOf(index);
        for (int next = 0; !cells.IsEmpty; next = (next + 1) % runs.Count)
        {
            Run run = runs[next];
            Span<byte> bytes = _image.Edit(run.Offset, run.Bytes);
            for (int bit = run.Skipped + position; bit < run.Bytes * 8 && !cells.IsEmpty; bit++)
            {
                bytes[bit / 8] = (byte)(bytes[bit / 8] & ~(1 << bit % 8) | cells[0] << bit % 8);
                cells = cells[1..];
            }

            position = Math.Max(position - run.Cells, 0);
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

    /// <summary>The pieces of the file that hold a track's cells, in order.</summary>
    private List<Run> RunsOf(int index)
    {
        (int start, int length) = _cylinders[index / Sides];
        List<Run> halves = [];
        for (int place = 0; place < length / 2; place += HalfBlock)
        {
            int offset = start + OffsetOf(index % Sides, place);
            int bytes = Math.Min(Math.Min(HalfBlock, length / 2 - place), _image.Length - offset);
            if (bytes > 0)
            {
                halves.Add(new Run(offset, bytes));
            }
        }

        return _hasOpcodes ? WithoutOpcodes(halves) : halves;
    }

    private List<Run> WithoutOpcodes(List<Run> halves)
    {
        List<Run> runs = [];
        byte opcode = 0;
        int skipped = 0;
        foreach (int offset in halves.SelectMany(half => Enumerable.Range(half.Offset, half.Bytes)))
        {
            byte value = _image.Read(offset, 1)[0];
            if (opcode is SetRate or SkipCells)
            {
                skipped = opcode == SkipCells ? Mirror(value) % 8 : 0;
                opcode = 0;
            }
            else if (skipped == 0 && value != RandomCells && (value & OpcodeMask) == OpcodeMask)
            {
                opcode = value;
            }
            else
            {
                runs.Add(new Run(offset, Bytes: 1, skipped, IsRandom: value == RandomCells));
                skipped = 0;
            }
        }

        return runs;
    }

    private bool HasOverlaps(int list)
    {
        List<(int Start, int Length)> areas = [(0, BlockSize), (list, Tracks * EntrySize), .. _cylinders];
        areas.RemoveAll(area => area.Length == 0);
        areas.Sort((one, other) => one.Start - other.Start);
        return areas.Zip(areas.Skip(1)).Any(pair => pair.First.Start + pair.First.Length > pair.Second.Start);
    }

    /// <param name="Skipped">The bits at its start that are no cells.</param>
    private readonly record struct Run(int Offset, int Bytes, int Skipped = 0, bool IsRandom = false)
    {
        public int Cells => Bytes * 8 - Skipped;
    }
}
