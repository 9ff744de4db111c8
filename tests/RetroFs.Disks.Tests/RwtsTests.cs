using System.Buffers.Binary;
using CsCheck;
using RetroFs.Disks.Apple;
using static RetroFs.Disks.Tests.Images;

namespace RetroFs.Disks.Tests;

public sealed class RwtsTests
{
    private const int TrackBits = 51_200, NibTrack = 6656;

    private static readonly int[] Physical = [0, 13, 11, 9, 7, 5, 3, 1, 14, 12, 10, 8, 6, 4, 2, 15];

    [Theory]
    [InlineData(16, 343)]
    [InlineData(13, 411)]
    public void Any_sector_at_any_rotation_reads_back_and_no_bit_outside_its_data_field_moves(int perTrack, int fieldLength)
    {
        byte[] original = In("woz", perTrack);
        // Dropping up to seven bits of the long gap gives every length modulo 8.
        Seeded.Check(
            Gen.Select(Gen.Int[0, TrackBits - 8], Gen.Int[0, 7], Gen.Int[0, perTrack - 1], Gen.Int), 150,
            (rotation, cut, sector, seed) =>
            {
                bool[] ring = ToBits(original.AsSpan(WozTrack0, TrackBits / 8))[cut..];
                byte[] image = WithTrack0([.. original], [.. ring[rotation..], .. ring[..rotation]]), before = [.. image];
                int start = DataStart(ring, perTrack == 16 ? Physical[sector] : sector, perTrack) - rotation + ring.Length;

                IDisk disk = Open(image);
                disk.Write(new SectorAddress(0, sector), Noise.Of(256, seed));
                disk.Seal();

                byte[] expected = Sectors(perTrack)[..(perTrack * 256)];
                Noise.Of(256, seed).CopyTo(expected, sector * 256);
                Assert.Equal(
                    expected, Enumerable.Range(0, perTrack).SelectMany(each => Open(image).Require(new(0, each)).ToArray()));
                Assert.Equal(before[12..WozTrack0], image[12..WozTrack0]);
                Assert.True(before.AsSpan(WozTrack0 + TrackBits / 8).SequenceEqual(image.AsSpan(WozTrack0 + TrackBits / 8)));
                (bool[] was, bool[] now) =
                    (ToBits(before.AsSpan(WozTrack0, TrackBits / 8)), ToBits(image.AsSpan(WozTrack0, TrackBits / 8)));
                Assert.DoesNotContain(
                    Enumerable.Range(0, TrackBits),
                    bit => was[bit] != now[bit]
                        && (bit >= ring.Length || (bit - start + 2 * ring.Length) % ring.Length >= 8 * fieldLength));
                Assert.Null(Open(image).ReadOnlyReason);
            });
    }

    [Fact]
    public void A_NIB_field_may_wrap_at_any_byte()
    {
        byte[] original = In("nib");
        Seeded.Check(
            Gen.Select(Gen.Int[0, NibTrack - 1], Gen.Int[0, 15], Gen.Int, Gen.Bool), 150, (rotation, sector, seed, isPadded) =>
            {
                byte[] ring = original[..NibTrack];
                ring.AsSpan(0, isPadded ? 20 : 0).Clear();
                byte[] image = [.. ring[rotation..], .. ring[..rotation], .. original[NibTrack..]];
                int start = DataStart(ToBits(ring), Physical[sector], 16) / 8;

                Open(image).Write(new SectorAddress(0, sector), Noise.Of(256, seed));

                byte[] after = [.. image[(NibTrack - rotation)..NibTrack], .. image[..(NibTrack - rotation)]];
                Assert.Equal(Noise.Of(256, seed), Open(image).Require(new(0, sector)));
                Assert.Equal([.. ring[..start], .. ring[(start + 343)..]], [.. after[..start], .. after[(start + 343)..]]);
            });
    }

    [Fact]
    public void A_field_with_stray_zeros_is_read_and_closes_up_when_written()
    {
        byte[] image = In("woz");
        bool[] ring = ToBits(image.AsSpan(WozTrack0, TrackBits / 8))[10..];
        int middle = DataStart(ring, 0, 16) + 800;
        WithTrack0(image, [.. ring[..middle], false, false, .. ring[middle..]]);
        Assert.Equal(Sectors().AsSpan(0, 256), Open(image).Require(default));

        IDisk disk = Open(image);
        disk.Write(default, Noise.Of(256, 9));

        using var folder = new TempFolder();
        Judges.RealDos("sectors", folder.Write("a.woz", disk.Seal().Span), "--out", folder["out"]).Expect();
        Assert.Equal([.. Noise.Of(256, 9), .. Sectors()[256..]], File.ReadAllBytes(folder["out"]));
    }

    [Theory]
    [InlineData(2, 0x97, SectorStatus.NoAddressField)]
    [InlineData(3, 0xAA, SectorStatus.BadAddressChecksum)]
    [InlineData(22, 0xAE, SectorStatus.NoDataField)]
    [InlineData(100, 0xAA, SectorStatus.BadDataChecksum)]
    [InlineData(23 + 343, 0xFF, SectorStatus.BadEpilogue)]
    public void A_fault_is_typed_named_and_never_written_over(int offset, byte nibble, SectorStatus status)
    {
        byte[] image = In("nib");
        image[image.AsSpan().IndexOf((byte[])[0xD5, 0xAA, 0x96]) + offset] = nibble;
        IDisk disk = Open(image);

        Assert.Equal(status, disk.Read(default, out ReadOnlySpan<byte> data));
        Assert.True(data.IsEmpty && !disk.CanHoldData(default) && disk.CanHoldData(new(0, 1)));
        Assert.Contains("track 0, sector 0", Assert.Throws<DiskException>(() => disk.Write(default, new byte[256])).Message);
        Assert.Contains(status.Describe(), disk.ConvertTo("do").Losses[0]);
    }

    [Fact]
    public void A_track_in_the_wrong_place_is_not_read()
    {
        byte[] image = In("nib");
        image.AsSpan(NibTrack, NibTrack).CopyTo(image);

        Assert.Equal(SectorStatus.WrongTrack, Open(image).Read(default, out _));
    }

    [Fact]
    public void Altered_epilogues_read_but_make_the_disk_read_only()
    {
        byte[] image = In("nib");
        for (int at; (at = image.AsSpan().IndexOf((byte[])[0xDE, 0xAA, 0xEB, 0xFF])) >= 0;)
        {
            image[at] = image[at + 1] = 0xFF;
        }

        IDisk disk = Open(image);

        Assert.Equal(Sectors(), disk.ConvertTo("do").Image);
        Assert.Contains("epilogues", disk.ReadOnlyReason);
        Assert.Equal(DiskError.ReadOnly, Assert.Throws<DiskException>(() => disk.Write(default, new byte[256])).Error);
    }

    [Fact]
    public void A_13_sector_slot_gets_its_data_field_at_the_first_write()
    {
        byte[] image = In("nib", 13);
        image.AsSpan(image.AsSpan().IndexOf((byte[])[0xD5, 0xAA, 0xAD]), 417).Fill(0xFF);
        IDisk disk = Open(image);
        Assert.Equal((SectorStatus.NoDataField, true), (disk.Read(default, out _), disk.CanHoldData(default)));

        disk.Write(default, Sectors(13).AsSpan(0, 256));

        Assert.Equal(Sectors(13), Open(image).ConvertTo("d13").Image);
    }

    [Theory]
    [InlineData("nib")]
    [InlineData("nb2")]
    [InlineData("woz")]
    [InlineData("po")]
    public void Real_RWTS_reads_every_sector_that_we_format(string extension)
    {
        using var folder = new TempFolder();

        Judges.RealDos("sectors", folder.Write($"a.{extension}", In(extension)), "--out", folder["out"]).Expect();

        Assert.Equal(Sectors(), File.ReadAllBytes(folder["out"]));
    }

    [Fact]
    public void A_formatted_bit_stream_has_ten_bit_sync_bytes_before_both_fields()
    {
        string bits = string.Concat(
            ToBits(AppleImages.CreateBlank("woz", 254).Seal().Span.Slice(WozTrack0, TrackBits / 8))
                .Select(bit => bit ? '1' : '0'));

        Assert.Equal(32, bits.AsSpan().Count(string.Concat(Enumerable.Repeat("1111111100", 5)) + "1101010110101010"));
    }

    private static byte[] WithTrack0(byte[] woz, bool[] bits)
    {
        ToBytes(bits).CopyTo(woz, WozTrack0);
        BinaryPrimitives.WriteInt32LittleEndian(woz.AsSpan(WozRecord0 + 4), bits.Length);
        return WithCrc(woz);
    }

    /// <summary>The bit after the data prologue of a sector of track 0, found without the code under test.</summary>
    private static int DataStart(bool[] ring, int physical, int perTrack)
    {
        byte[] address = [0xD5, 0xAA, (byte)(perTrack == 16 ? 0x96 : 0xB5), 0xFF, 0xFE, 0xAA, 0xAA, (byte)(physical >> 1 | 0xAA),
            (byte)(physical | 0xAA)];
        int at = ring.AsSpan().IndexOf(ToBits(address));
        return at + ring.AsSpan(at).IndexOf(ToBits([0xD5, 0xAA, 0xAD])) + 24;
    }
}
