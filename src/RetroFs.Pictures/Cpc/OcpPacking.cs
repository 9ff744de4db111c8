using System.Buffers.Binary;

namespace RetroFs.Pictures.Cpc;

/// <summary>The OCP Art Studio's packing: four blocks, each of <c>MJH</c>, its unpacked length, and bytes and runs.</summary>
internal static class OcpPacking
{
    /// <summary>Every byte as a run, and the blocks' headers.</summary>
    public const int LongestData = RunLength * CpcMemory.Length + Blocks * HeaderLength;

    private const int Blocks = 4, HeaderLength = 5;

    // A run is this mark, a count in which 0 is 256, and the byte.
    private const byte RunMark = 1;
    private const int RunLength = 3, LongestRun = 256;

    public static ReadOnlySpan<byte> Signature => "MJH"u8;

    /// <summary>The screen memory, or null if the data is anything else, such as a packed window.</summary>
    /// <param name="used">Where the last block ends.</param>
    public static byte[]? Unpack(ReadOnlySpan<byte> data, out int used)
    {
        byte[] memory = new byte[CpcMemory.Length];
        Span<byte> unfilled = memory;
        ReadOnlySpan<byte> rest = data;
        used = 0;
        for (int block = 0; block < Blocks; block++)
        {
            if (rest.Length < HeaderLength || !rest.StartsWith(Signature))
            {
                return null;
            }

            int length = BinaryPrimitives.ReadUInt16LittleEndian(rest[Signature.Length..]);
            rest = rest[HeaderLength..];
            if (length > unfilled.Length || !TryFill(unfilled[..length], ref rest))
            {
                return null;
            }

            unfilled = unfilled[length..];
        }

        used = data.Length - rest.Length;
        return unfilled.IsEmpty ? memory : null;
    }

    public static byte[] Pack(ReadOnlySpan<byte> memory)
    {
        const int BlockLength = CpcMemory.Length / Blocks;
        List<byte> data = [];
        for (int start = 0; start < memory.Length; start += BlockLength)
        {
            data.AddRange([.. Signature, BlockLength & 0xFF, BlockLength >> 8]);
            ReadOnlySpan<byte> rest = memory.Slice(start, BlockLength);
            while (!rest.IsEmpty)
            {
                ReadOnlySpan<byte> reach = rest[..Math.Min(rest.Length, LongestRun)];
                int count = reach.Length - reach.TrimStart(rest[0]).Length;
                data.AddRange(count >= RunLength || rest[0] == RunMark ? [RunMark, (byte)count, rest[0]] : rest[..count]);
                rest = rest[count..];
            }
        }

        return [.. data];
    }

    private static bool TryFill(Span<byte> block, ref ReadOnlySpan<byte> data)
    {
        while (!block.IsEmpty)
        {
            if (data is [RunMark, byte stated, byte value, ..])
            {
                int count = Math.Min(stated == 0 ? LongestRun : stated, block.Length);
                block[..count].Fill(value);
                block = block[count..];
                data = data[RunLength..];
            }
            else if (data is [not RunMark, ..])
            {
                int count = Math.Min(data.IndexOf(RunMark) is >= 0 and int run ? run : data.Length, block.Length);
                data[..count].CopyTo(block);
                block = block[count..];
                data = data[count..];
            }
            else
            {
                return false;
            }
        }

        return true;
    }
}
