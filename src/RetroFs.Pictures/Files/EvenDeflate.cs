using System.Buffers.Binary;
using System.Diagnostics;
using System.Numerics;

namespace RetroFs.Pictures.Files;

/// <summary>A zlib stream of rows that each come twice, whose length does not depend on their bytes.</summary>
/// <remarks>
/// It is one block with a Huffman code of its own. The byte values that occur share half of the code evenly. A quarter ends
/// the block, and a quarter copies from the row above. A hi-res picture takes a quarter of what it would take unpacked.
/// </remarks>
internal sealed class EvenDeflate
{
    // Symbol 281 is a copy of 131 to 162 bytes. The rows of every screen divide into such pieces.
    private const int EndSymbol = 256, CopySymbol = 281, ShortestCopy = 131, LongestCopy = 162, CopyExtraBits = 5;
    private const int ControlBits = 2, EndCode = 0, CopyCode = 1, DistanceBits = 1;
    private const int DistanceSymbols = 19;

    // The code lengths are written in a code of their own. Only four of them occur, so each takes two bits.
    private const int LengthCodeBits = 2;
    private const int HeaderBits = 3 + 5 + 5 + 4 + 19 * 3 + (CopySymbol + 1 + DistanceSymbols) * LengthCodeBits;
    private const uint AdlerModulus = 65521;

    private readonly byte[] _output;
    private int _bitsWritten;

    private EvenDeflate(int length)
    {
        _output = new byte[length];
        ZlibHeader.CopyTo(_output);
        _bitsWritten = ZlibHeader.Length * 8;
    }

    private static ReadOnlySpan<byte> ZlibHeader => [0x78, 0x01];

    private static ReadOnlySpan<byte> LengthOrder => [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

    public static int LengthOf(int rows, int rowLength, int varietyBits)
    {
        int copyBits = ControlBits + CopyExtraBits + DistanceBits + Distance(rowLength).ExtraBits;
        int bits = HeaderBits + rows * (rowLength * (varietyBits + 1) + CopiesOf(rowLength) * copyBits) + ControlBits;
        return ZlibHeader.Length + (bits + 7) / 8 + sizeof(uint);
    }

    /// <param name="varietyBits">From 2 to 8. The rows hold at most two to this power byte values.</param>
    public static byte[] PackDoubled(ReadOnlySpan<byte> rows, int rowLength, int varietyBits)
    {
        var packer = new EvenDeflate(LengthOf(rows.Length / rowLength, rowLength, varietyBits));
        int[] codes = CodesOf(rows, varietyBits);
        packer.WriteHeader(codes, varietyBits + 1, Distance(rowLength).Symbol);
        for (int start = 0; start < rows.Length; start += rowLength)
        {
            foreach (byte value in rows.Slice(start, rowLength))
            {
                packer.WriteCode(codes[value], varietyBits + 1);
            }

            packer.WriteRowCopy(rowLength);
        }

        packer.WriteCode(EndCode, ControlBits);
        BinaryPrimitives.WriteUInt32BigEndian(packer._output.AsSpan(^sizeof(uint)), AdlerOfDoubled(rows, rowLength));
        return packer._output;
    }

    private static int CopiesOf(int rowLength) => (rowLength + LongestCopy - 1) / LongestCopy;

    private static (int Symbol, int ExtraBits) Distance(int distance)
    {
        int extraBits = BitOperations.Log2((uint)distance - 1) - 1;
        return (2 * extraBits + ((distance - 1) >> extraBits), extraBits);
    }

    /// <summary>The code of each byte value, or 0. Decoders refuse a code with gaps, so unused values fill them.</summary>
    private static int[] CodesOf(ReadOnlySpan<byte> rows, int varietyBits)
    {
        Span<bool> occurs = stackalloc bool[EndSymbol];
        foreach (byte value in rows)
        {
            occurs[value] = true;
        }

        int spare = (1 << varietyBits) - occurs.Count(true);
        if (spare < 0)
        {
            throw new UnreachableException("the rows hold more byte values than their frame allows");
        }

        int[] codes = new int[EndSymbol];
        for (int value = 0, next = 1 << varietyBits; value < codes.Length; value++)
        {
            if (occurs[value] || spare-- > 0)
            {
                codes[value] = next++;
            }
        }

        return codes;
    }

    private static uint AdlerOfDoubled(ReadOnlySpan<byte> rows, int rowLength)
    {
        uint low = 1, high = 0;
        for (int row = 0; row < 2 * rows.Length / rowLength; row++)
        {
            foreach (byte value in rows.Slice(row / 2 * rowLength, rowLength))
            {
                low += value;
                high += low;
            }

            low %= AdlerModulus;
            high %= AdlerModulus;
        }

        return high << 16 | low;
    }

    private void WriteHeader(int[] codes, int valueBits, int distanceSymbol)
    {
        const int LastDynamicBlock = 0b101;
        WriteNumber(LastDynamicBlock, 3);
        WriteNumber(CopySymbol - EndSymbol, 5);
        WriteNumber(DistanceSymbols - 1, 5);
        WriteNumber(LengthOrder.Length - 4, 4);
        ReadOnlySpan<int> lengths = [0, DistanceBits, ControlBits, valueBits];
        foreach (byte length in LengthOrder)
        {
            WriteNumber(lengths.Contains(length) ? LengthCodeBits : 0, 3);
        }

        for (int symbol = 0; symbol <= CopySymbol; symbol++)
        {
            int length = symbol switch
            {
                EndSymbol or CopySymbol => ControlBits,
                < EndSymbol when codes[symbol] != 0 => valueBits,
                _ => 0,
            };
            WriteCode(lengths.IndexOf(length), LengthCodeBits);
        }

        for (int symbol = 0; symbol < DistanceSymbols; symbol++)
        {
            WriteCode(lengths.IndexOf(symbol == distanceSymbol ? DistanceBits : 0), LengthCodeBits);
        }
    }

    private void WriteRowCopy(int rowLength)
    {
        int copies = CopiesOf(rowLength);
        for (int copy = 0; copy < copies; copy++)
        {
            WriteCode(CopyCode, ControlBits);
            WriteNumber((rowLength + copy) / copies - ShortestCopy, CopyExtraBits);
            WriteCode(0, DistanceBits);
            WriteNumber(rowLength - 1, Distance(rowLength).ExtraBits);
        }
    }

    /// <summary>The low bits of a number go lowest first.</summary>
    private void WriteNumber(int number, int bits)
    {
        for (int bit = 0; bit < bits; bit++)
        {
            WriteBit(number >> bit);
        }
    }

    /// <summary>A Huffman code goes highest bit first.</summary>
    private void WriteCode(int code, int bits)
    {
        for (int bit = bits - 1; bit >= 0; bit--)
        {
            WriteBit(code >> bit);
        }
    }

    private void WriteBit(int bit)
    {
        _output[_bitsWritten >> 3] |= (byte)((bit & 1) << (_bitsWritten & 7));
        _bitsWritten++;
    }
}
