using System.Diagnostics;
using RetroFs.Disks.Cpc;
using static RetroFs.Disks.Tests.Images;

namespace RetroFs.Disks.Tests;

public sealed class HfeTests
{
    // In our files: where track 0 starts, its length on one side, and the DSK's entry for the second sector.
    private const int Track0 = 1024, SideBytes = 12500, Info = 0x120;

    // The byte of the track at which the second sector's data starts: the index gap, a sector, and the second id.
    private const int SecondData = 146 + 652 + 60;
    private static readonly SectorAddress Second = new(0, 0xC6);

    private static byte[] Dsk(int sides = 1) => CpcImages.CreateBlank(2, sides, CpcImages.TrackOrder(0xC1, 9)).Seal().ToArray();

    private static byte[] Hfe(int sides = 1) => Open(Dsk(sides)).ConvertTo("hfe").Image;

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData((SecondData + 100) * 16 + 5)]
    public void A_write_changes_only_its_data_field_wherever_the_track_starts(int turn)
    {
        bool[] before = [.. Cells(Hfe())[turn..], .. Cells(Hfe())[..turn]];
        for (int seed = 0; seed < 4; seed++)
        {
            byte[] image = WithTrack(Hfe(), Pack(before));

            Open(image).Write(Second, Noise.Of(512, seed));

            bool[] after = [.. Cells(image)[^turn..], .. Cells(image)[..^turn]];
            Assert.Equal(Noise.Of(512, seed), Open(image).Require(Second).ToArray());
            Assert.Equal(Cells(Hfe())[..(SecondData * 16)], after[..(SecondData * 16)]);
            Assert.Equal(Cells(Hfe())[((SecondData + 514) * 16 + 1)..], after[((SecondData + 514) * 16 + 1)..]);
            Assert.Equal(Hfe(), WithTrack(image, Pack(Cells(Hfe()))));
            for (int clock = SecondData * 16; clock <= (SecondData + 514) * 16; clock += 2)
            {
                Assert.Equal(!after[clock - 1] && !after[clock + 1], after[clock]);
            }
        }
    }

    [Fact]
    public void Another_decoder_reads_both_sides_of_what_we_make_and_write()
    {
        Tool.Require("python3");
        IDisk hfe = Open(Hfe(sides: 2)), dsk = Open(Dsk(sides: 2));
        foreach (IDisk disk in (IDisk[])[hfe, dsk])
        {
            disk.Write(new SectorAddress(1, 0xC5, Side: 1), Noise.Of(512));
        }

        const string script = "import hfe, sys; sys.stdout.buffer.write(hfe.to_edsk(sys.stdin.buffer.read()))";
        var python = new ProcessStartInfo("python3", ["-B", "-c", script]) { WorkingDirectory = SharedFiles.Find("accept") };

        Assert.Equal(dsk.Seal()[0x30..].ToArray(), Tool.Run(python, hfe.Seal().ToArray()).Expect().Output[0x30..]);
    }

    [Theory]
    [InlineData("brutal.hfe")]
    [InlineData("moody.hfe")]
    public void Writing_a_real_image_and_then_its_old_data_gives_the_same_file(string name)
    {
        byte[] image = SharedFiles.Image("hfe", name);
        IDisk disk = Open(image);
        byte[] old = disk.Require(Second).ToArray();

        disk.Write(Second, Noise.Of(512));
        disk.Write(Second, old);

        Assert.Equal(SharedFiles.Image("hfe", name), image);
        Assert.Empty(disk.ConvertTo("edsk").Losses);
    }

    [Theory]
    [InlineData(0, 0, SectorStatus.Ok, true)]
    [InlineData(0, 0x40, SectorStatus.Ok, false)]
    [InlineData(0x20, 0x20, SectorStatus.BadDataChecksum, false)]
    [InlineData(0x20, 0, SectorStatus.BadAddressChecksum, false)]
    [InlineData(0x01, 0x01, SectorStatus.NoDataField, false)]
    public void A_sector_keeps_its_status_through_HFE_and_back(byte first, byte second, SectorStatus status, bool isWritable)
    {
        byte[] dsk = Dsk();
        dsk[Info + 4] = first;
        dsk[Info + 5] = second;

        Conversion hfe = Open(dsk).ConvertTo("hfe");
        byte[] back = Open(hfe.Image).ConvertTo("edsk").Image;

        Assert.Empty(hfe.Losses);
        Assert.Equal((status, isWritable), (Open(hfe.Image).Read(Second, out _), Open(hfe.Image).CanHoldData(Second)));
        Assert.Equal(dsk[0x100..(Info + 6)], back[0x100..(Info + 6)]);
    }

    [Fact]
    public void Converting_names_what_the_other_container_cannot_hold()
    {
        byte[] dsk = Dsk();
        dsk[Info + 7 * 8 + 7] = 1;
        byte[] cells = Pack(Cells(Hfe()));
        Noise.Of(100).CopyTo(cells, SideBytes - 200);

        Conversion incomplete = Open(dsk).ConvertTo("hfe");

        Assert.Contains("incomplete", Assert.Single(incomplete.Losses));
        Assert.Equal(SectorStatus.BadDataChecksum, Open(incomplete.Image).Read(new SectorAddress(0, 0xC5), out _));
        Assert.EndsWith("outside any sector, on track 0", Assert.Single(Open(WithTrack(Hfe(), cells)).ConvertTo("dsk").Losses));
    }

    [Fact]
    public void Version_3_is_read_and_written_round_its_opcodes_and_a_weak_sector_is_bad()
    {
        const int at = (SecondData + 10) * 2;
        byte[] plain = Pack(Cells(Hfe()));
        // An index, a rate, a pause, and one byte of cells given as two halves.
        byte[] opcodes = [0x8F, 0x4F, 0x12, 0x0F, 0xCF, 0x20, (byte)(plain[at] << 4), 0xCF, 0x20, (byte)(plain[at] & 0xF0)];
        byte[] image = WithTrack(Hfe(), [.. plain[..at], .. opcodes, .. plain[(at + 1)..^9]]);
        "HXCHFEV3"u8.CopyTo(image);

        Open(image).Write(Second, new byte[512]);

        byte[] track = Pack(Cells(image));
        Assert.Equal(new byte[512], Open(image).Require(Second).ToArray());
        Assert.Equal(opcodes[..6], track[at..(at + 6)]);
        track[at + 100] = 0x2F;
        Assert.Equal(SectorStatus.BadDataChecksum, Open(WithTrack(image, track)).Read(Second, out _));
    }

    [Theory]
    [InlineData(20, 0, "write-protected")]
    [InlineData(516, 2, "share their bytes")]
    public void A_protected_file_or_one_whose_tracks_overlap_is_read_only(int offset, byte value, string reason)
    {
        byte[] image = Hfe();
        image[offset] = value;

        var failure = Assert.Throws<DiskException>(() => Open(image).Write(Second, new byte[512]));

        Assert.Equal(DiskError.ReadOnly, failure.Error);
        Assert.Contains(reason, failure.Message);
    }

    [Theory]
    [InlineData("HXCPICFE")]
    [InlineData("HXCHFEV3")]
    public void A_mutated_image_is_read_and_converted_or_refused_and_a_write_harms_no_neighbour(string signature)
    {
        byte[] sample = Hfe();
        System.Text.Encoding.ASCII.GetBytes(signature).CopyTo(sample, 0);
        SectorAddress[] others = [new(0, 0xC1), new(0, 0xC2), new(1, 0xC6)];

        Fuzzer.Run<DiskException>(sample, [8..22, 512..520, (Track0 + 512)..(Track0 + 4096)], 100, mutant =>
        {
            IDisk disk = Open(mutant);
            _ = Open(disk.ConvertTo("edsk").Image).ConvertTo("hfe");
            SectorStatus[] before = [.. others.Select(other => disk.Read(other, out _))];
            disk.Write(Second, new byte[512]);
            Assert.Equal(before, others.Select(other => Open(mutant).Read(other, out _)));
        });
    }

    private static int PlaceOf(int offset) => Track0 + offset / 256 * 512 + offset % 256;

    private static bool[] Cells(byte[] image) =>
        [.. Enumerable.Range(0, SideBytes * 8).Select(cell => (image[PlaceOf(cell / 8)] >> cell % 8 & 1) != 0)];

    private static byte[] Pack(bool[] cells) =>
        [.. cells.Chunk(8).Select(eight => (byte)eight.Select((cell, place) => cell ? 1 << place : 0).Sum())];

    private static byte[] WithTrack(byte[] image, byte[] track)
    {
        byte[] changed = [.. image];
        for (int offset = 0; offset < SideBytes; offset++)
        {
            changed[PlaceOf(offset)] = track[offset];
        }

        return changed;
    }
}
