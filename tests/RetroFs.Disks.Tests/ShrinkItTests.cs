using RetroFs.Disks.Apple.Archives;
using static RetroFs.Testing.ShrinkItPacker;

namespace RetroFs.Disks.Tests;

public sealed class ShrinkItTests
{
    private const int Longest = 1 << 20;

    [Theory]
    [InlineData(Stored)]
    [InlineData(LzwOne)]
    [InlineData(LzwTwo)]
    public void A_disk_comes_out_as_it_went_in(int format)
    {
        byte[] archive = Pack(format, Disk());
        byte[] inBinaryTwo = [0x0A, 0x47, 0x4C, .. new byte[125], .. archive];

        Assert.Equal(Disk(), ShrinkIt.UnpackDisk(archive, Longest));
        Assert.True(ShrinkIt.HasSignature(inBinaryTwo.AsSpan(0, ShrinkIt.SignatureLength)));
        Assert.Equal(Disk(), ShrinkIt.UnpackDisk(inBinaryTwo, Longest));
    }

    [Fact]
    public void Real_archives_unpack_and_pass_their_own_CRCs()
    {
        byte[] pascal = Images.Open(SharedFiles.Image("other", "pascal-sources.dsk")).ConvertTo("po").Image;

        Assert.Equal(pascal, ShrinkIt.UnpackDisk(SharedFiles.Image("other", "pascal-sources.sdk"), Longest));
        Assert.Equal(143_360, ShrinkIt.UnpackDisk(SharedFiles.Image("other", "dos33.sdk"), Longest).Length);
        Assert.Equal(819_200, ShrinkIt.UnpackDisk(SharedFiles.Image("other", "samples.sdk"), Longest).Length);
        Assert.Contains("holds files", Refusal(SharedFiles.Image("other", "not-a-disk.shk")));
    }

    [Theory]
    [InlineData(LzwOne, Data, "fails its CRC")]
    [InlineData(Stored, Data + 100, "fails its CRC")]
    [InlineData(LzwTwo, FirstRecord, "not where it should be")]
    [InlineData(LzwTwo, FirstRecord + 0x1C, "no supported disk")]
    [InlineData(LzwTwo, Data - 14, "unsupported method")]
    [InlineData(LzwTwo, Data - 12, "holds files")]
    [InlineData(LzwTwo, Data - 2, "cut short")]
    public void A_damaged_archive_is_refused_with_the_reason(int format, int offset, string reason)
    {
        byte[] archive = Pack(format, Disk());
        archive[offset] ^= 4;

        Assert.Contains(reason, Refusal(Reseal(archive)));
    }

    [Fact]
    public void A_changed_header_and_a_second_disk_are_refused()
    {
        byte[] archive = Pack(LzwTwo, Disk());
        archive[FirstRecord + 0x1A]--;

        Assert.Contains("header fails its CRC", Refusal(archive));
        Assert.Contains("several disks", Refusal(Pack(LzwTwo, Disk(), Disk())));
    }

    [Theory]
    [InlineData(LzwOne)]
    [InlineData(LzwTwo)]
    public void A_mutated_archive_gives_the_disk_or_is_refused(int format)
    {
        byte[] disk = Disk();
        Fuzzer.Run<DiskException>(Pack(format, disk), [0..Data, Data..(Data + 600), Data..], 600, mutant =>
        {
            byte[] unpacked = ShrinkIt.UnpackDisk(Reseal(mutant), Longest);
            // Only from version 3 has a record a CRC of its disk.
            Assert.True(mutant[FirstRecord + 8] < 3 || unpacked.SequenceEqual(disk));
        });
    }

    /// <summary>Chunks that fill the table, that have runs, and that cannot be packed, and a short last one.</summary>
    private static byte[] Disk() =>
        [.. Noise.Of(40_960).Select(value => (byte)(0xD8 + value % 5)), .. new byte[5120], .. Noise.Of(12_288), .. new byte[512]];

    private static string Refusal(byte[] archive)
    {
        var failure = Assert.Throws<DiskException>(() => ShrinkIt.UnpackDisk(archive, Longest));
        Assert.Equal(DiskError.NotAnImage, failure.Error);
        return failure.Message;
    }
}
