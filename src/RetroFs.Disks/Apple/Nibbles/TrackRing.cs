using System.Buffers.Binary;
using System.Numerics;

namespace RetroFs.Disks.Apple.Nibbles;

/// <summary>
/// One circular track inside an image: a stream of bits, or of whole bytes as NIB has it. Positions count bits.
/// </summary>
internal sealed class TrackRing(ImageBytes image, int offset, int bitCount, bool isBitStream)
{
    // Framing is sure only after a run of sync bytes, and a sector may cross the seam, so a reading goes on for three sectors.
    private const int OverlapBits = 3 * 8 * 480;
    private const int WordBits = 56, WordNibbles = WordBits / 8;
    private const ulong AlignedNibbles = 0x8080_8080_8080_8000;

    public int BitCount => bitCount;

    public bool IsBitStream => isBitStream;

    /// <summary>The room that <see cref="Frame"/> needs.</summary>
    public int Capacity => (bitCount + OverlapBits) / 8 + 2 * sizeof(ulong);

    public Span<byte> Bytes => image.Edit(offset, (bitCount + 7) / 8);

    /// <summary>Reads the nibbles of a turn and a little more, as the controller would, and returns their count.</summary>
    /// <param name="positions">If not empty, receives where each nibble starts, counting on past the seam.</param>
    public int Frame(Span<byte> nibbles, Span<int> positions = default) =>
        isBitStream ? FrameBits(nibbles, positions) : FrameBytes(nibbles, positions);

    /// <summary>Writes the top <paramref name="count"/> bits of a byte, then zeros. Returns the position after them.</summary>
    public int Put(int position, byte value, int count = 8)
    {
        Span<byte> bytes = Bytes;
        for (int bit = 0; bit < count; bit++)
        {
            int at = (position + bit) % bitCount, mask = 0x80 >> at % 8;
            bytes[at / 8] = (byte)((value << bit & 0x80) != 0 ? bytes[at / 8] | mask : bytes[at / 8] & ~mask);
        }

        return position + count;
    }

    public int Put(int position, ReadOnlySpan<byte> nibbles)
    {
        foreach (byte nibble in nibbles)
        {
            position = Put(position, nibble);
        }

        return position;
    }

    /// <summary>Writes self-sync bytes, which NIB keeps as plain $FF.</summary>
    public int PutSync(int position, int count, DataCodec codec)
    {
        for (; count > 0; count--)
        {
            position = Put(position, 0xFF, isBitStream ? codec.SyncBits : 8);
        }

        return position;
    }

    private int FrameBits(Span<byte> nibbles, Span<int> positions)
    {
        ReadOnlySpan<byte> bytes = Bytes;
        int count = 0;
        for (int position = 0, end = bitCount + Math.Min(OverlapBits, bitCount); position < end;)
        {
            int at = position < bitCount ? position : position - bitCount;
            ulong word = at + 64 <= bitCount
                ? BinaryPrimitives.ReadUInt64BigEndian(bytes[(at >> 3)..]) << (at & 7)
                : WordAcrossSeam(bytes, at);
            int zeros = BitOperations.LeadingZeroCount(word);
            if (zeros > 0)
            {
                position += Math.Min(zeros, WordBits);
                continue;
            }

            // Inside a field the nibbles follow each other without a gap, so up to seven are taken at once.
            int run = Math.Min(BitOperations.LeadingZeroCount(~word & AlignedNibbles) >> 3, WordNibbles);
            BinaryPrimitives.WriteUInt64BigEndian(nibbles[count..], word);
            for (int index = 0; !positions.IsEmpty && index < run; index++)
            {
                positions[count + index] = position + 8 * index;
            }

            if (run == WordNibbles)
            {
                // Apart from the line below, so that the processor need not wait for the count.
                (count, position) = (count + WordNibbles, position + WordBits);
                continue;
            }

            (count, position) = (count + run, position + 8 * run);
        }

        return count;
    }

    private int FrameBytes(Span<byte> nibbles, Span<int> positions)
    {
        ReadOnlySpan<byte> bytes = Bytes, overlap = bytes[..Math.Min(OverlapBits / 8, bytes.Length)];
        int count = 0, length = bytes.Length + overlap.Length;
        bytes.CopyTo(nibbles);
        overlap.CopyTo(nibbles[bytes.Length..]);
        if (positions.IsEmpty && !bytes.ContainsAnyInRange((byte)0, (byte)0x7F))
        {
            return length;
        }

        // Some emulators pad with bytes that lack the top bit.
        for (int index = 0; index < length; index++)
        {
            nibbles[count] = nibbles[index];
            if (!positions.IsEmpty)
            {
                positions[count] = 8 * index;
            }

            count += nibbles[count] >> 7;
        }

        return count;
    }

    private ulong WordAcrossSeam(ReadOnlySpan<byte> bytes, int start)
    {
        ulong word = 0;
        for (int taken = 0, at = start; taken < 64;)
        {
            int length = Math.Min(8 - (at & 7), bitCount - at);
            word |= (ulong)(byte)(bytes[at >> 3] << (at & 7)) >> 8 - length << 64 - length >> taken;
            (taken, at) = (taken + length, at + length == bitCount ? 0 : at + length);
        }

        return word;
    }
}
