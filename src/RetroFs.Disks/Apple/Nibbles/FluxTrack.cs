namespace RetroFs.Disks.Apple.Nibbles;

/// <summary>
/// A WOZ 2.1 flux track: each byte is the time since the last transition in 125 ns ticks, and $FF adds to the next.
/// </summary>
internal static class FluxTrack
{
    /// <summary>An interval of about n bit times is n - 1 zeros and a one. The ring is a copy, so it cannot be written.</summary>
    public static TrackRing? ToRing(ReadOnlySpan<byte> intervals, int bitTime, int mostBits)
    {
        bitTime = bitTime == 0 ? WozLayout.StandardBitTime : bitTime;
        byte[] bits = new byte[mostBits / 8];
        int count = 0, ticks = 0;
        foreach (byte interval in intervals)
        {
            ticks += interval;
            if (interval != byte.MaxValue)
            {
                count = Math.Min(count + Math.Max((ticks + bitTime / 2) / bitTime, 1), mostBits);
                bits[(count - 1) / 8] |= (byte)(0x80 >> (count - 1) % 8);
                ticks = 0;
            }
        }

        return count == 0
            ? null
            : new TrackRing(new ImageBytes(bits.AsSpan(0, (count + 7) / 8).ToArray()), 0, count, isBitStream: true);
    }
}
