namespace RetroFs.Disks.Apple.Nibbles;

/// <summary>
/// DOS 3.2: 154 values hold the low three bits, in reverse; 256 more hold the high five. Bytes go in groups of five.
/// </summary>
internal sealed class FiveAndThreeCodec() : DataCodec(
[
    0xAB, 0xAD, 0xAE, 0xAF, 0xB5, 0xB6, 0xB7, 0xBA, 0xBB, 0xBD, 0xBE, 0xBF, 0xD6, 0xD7, 0xDA, 0xDB,
    0xDD, 0xDE, 0xDF, 0xEA, 0xEB, 0xED, 0xEE, 0xEF, 0xF5, 0xF6, 0xF7, 0xFA, 0xFB, 0xFD, 0xFE, 0xFF,
])
{
    private const int Groups = 51, LowValues = 3 * Groups + 1, LastByte = SectorSize - 1;

    public override int Sectors => 13;

    public override byte AddressMark => 0xB5;

    public override int FieldLength => LowValues + SectorSize + 1;

    public override int SyncBits => 9;

    public override ReadOnlySpan<byte> TrackOrder => [0, 10, 7, 4, 1, 11, 8, 5, 2, 12, 9, 6, 3];

    public override int PhysicalOf(int logical) => logical;

    protected override void Join(ReadOnlySpan<byte> values, Span<byte> data)
    {
        for (int group = 0; group < Groups; group++)
        {
            Span<byte> five = data.Slice(5 * group, 5);
            for (int member = 0; member < 5; member++)
            {
                five[member] = (byte)(values[High(group, member)] << 3);
            }

            // The first three bytes each carry one bit of the other two.
            for (int member = 0; member < 3; member++)
            {
                int low = values[Low(group, member)];
                five[member] |= (byte)(low >> 2 & 7);
                five[3] |= (byte)((low >> 1 & 1) << 2 - member);
                five[4] |= (byte)((low & 1) << 2 - member);
            }
        }

        data[LastByte] = (byte)(values[LowValues + LastByte] << 3 | values[0] & 7);
    }

    protected override void Split(ReadOnlySpan<byte> data, Span<byte> values)
    {
        for (int group = 0; group < Groups; group++)
        {
            ReadOnlySpan<byte> five = data.Slice(5 * group, 5);
            for (int member = 0; member < 5; member++)
            {
                values[High(group, member)] = (byte)(five[member] >> 3);
            }

            for (int member = 0; member < 3; member++)
            {
                values[Low(group, member)] =
                    (byte)((five[member] & 7) << 2 | (five[3] >> 2 - member & 1) << 1 | five[4] >> 2 - member & 1);
            }
        }

        (values[LowValues + LastByte], values[0]) = ((byte)(data[LastByte] >> 3), (byte)(data[LastByte] & 7));
    }

    private static int High(int group, int member) => LowValues + member * Groups + Groups - 1 - group;

    private static int Low(int group, int member) => LowValues - 1 - (member * Groups + Groups - 1 - group);
}
