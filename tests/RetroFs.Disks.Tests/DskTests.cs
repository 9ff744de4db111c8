using RetroFs.Disks.Cpc;
using static RetroFs.Disks.Tests.Images;

namespace RetroFs.Disks.Tests;

public sealed class DskTests
{
    // The id of the second sector round track 0, and where its entry and its data lie.
    private const int Info = 0x120, Data = 0x400;
    private static readonly SectorAddress Second = new(0, 0xC6);

    private static byte[] Blank =>
        CpcImages.CreateBlank(40, 1, [0xC1, 0xC6, 0xC2, 0xC7, 0xC3, 0xC8, 0xC4, 0xC9, 0xC5]).Seal().ToArray();

    [Fact]
    public void A_sector_is_found_by_its_id_and_a_write_changes_nothing_else()
    {
        byte[] image = [.. Blank, .. "tail"u8];

        Open(image).Write(Second, Noise.Of(512));

        Assert.Equal([.. Blank[..Data], .. Noise.Of(512), .. Blank[(Data + 512)..], .. "tail"u8], image);
    }

    [Theory]
    [InlineData(4, 0x80, SectorStatus.Ok, true)]
    [InlineData(5, 0x40, SectorStatus.Ok, false)]
    [InlineData(7, 4, SectorStatus.Ok, false)]
    [InlineData(7, 1, SectorStatus.Absent, false)]
    [InlineData(5, 0x20, SectorStatus.BadDataChecksum, false)]
    [InlineData(4, 0x20, SectorStatus.BadAddressChecksum, false)]
    [InlineData(5, 0x01, SectorStatus.NoDataField, false)]
    [InlineData(0, 7, SectorStatus.WrongTrack, false)]
    public void The_id_status_and_length_say_whether_it_reads_and_may_be_written(
        int field, byte value, SectorStatus status, bool isWritable)
    {
        byte[] image = Blank;
        image[Info + field] = value;

        Assert.Equal((status, isWritable), (Open(image).Read(Second, out _), Open(image).CanHoldData(Second)));
    }

    [Fact]
    public void A_short_image_keeps_the_sectors_it_has()
    {
        IDisk disk = Open(Blank[..^100]);

        Assert.Equal((SectorStatus.Ok, SectorStatus.Absent), (disk.Read(new(39, 0xC9), out _), disk.Read(new(39, 0xC5), out _)));
    }

    [Fact]
    public void Libdsk_reads_the_standard_DSK_that_we_make_and_it_converts_back()
    {
        IDisk extended = Open(Blank);
        extended.Write(Second, Noise.Of(512));
        Conversion standard = extended.ConvertTo("dsk");
        using var folder = new TempFolder();

        Assert.Empty(standard.Losses);
        Assert.Equal(extended.Seal().ToArray(), Open(standard.Image).ConvertTo("edsk").Image);
        Tool.Require("dsktrans");
        Tool.Run("dsktrans", "-itype", "dsk", "-otype", "raw", "-format", "cpcdata", folder.Write("a.dsk", standard.Image),
            folder["raw"]).Expect();
        Assert.Equal(Noise.Of(512), File.ReadAllBytes(folder["raw"])[(5 * 512)..(6 * 512)]);
    }

    [Fact]
    public void Converting_names_what_a_standard_DSK_cannot_hold()
    {
        byte[] image = [.. Blank, 1];
        image[Info + 7 * 8 + 7] = 1;

        Assert.Collection(
            Open(image).ConvertTo("dsk").Losses, loss =>
                Assert.Contains("incomplete", loss), loss => Assert.Contains("after the last track", loss));
    }

    [Theory]
    [InlineData("dsk", "edsk")]
    [InlineData("edsk", "dsk")]
    public void A_mutated_image_is_read_and_converted_or_refused(string container, string other) =>
        Fuzzer.Run<DiskException>(Open(Blank).ConvertTo(container).Image, [0x30..0x60, 0x110..0x160], 150, mutant =>
        {
            IDisk disk = Open(mutant);
            _ = disk.ConvertTo(other);
            disk.Write(Second, new byte[512]);
        });
}
