using System.IO.Compression;

namespace RetroFs.Cli.Tests;

public sealed class NewAndConvertTests : CommandTest
{
    [Theory]
    [InlineData("a.dsk")]
    [InlineData("a.po")]
    [InlineData("a.nib")]
    [InlineData("A.WOZ")]
    public void Real_DOS_reads_a_new_disk_and_its_volume_number(string name)
    {
        Run("new", name, "--format", Dos, "--volume", "77").Expect();

        Assert.Contains("DISK VOLUME 077", Judges.RealDos("catalog", Folder[name], "--volume", "77").Expect().Text);
    }

    [Theory]
    [InlineData("cpc-data", "cpcdata")]
    [InlineData("cpc-system", "cpcsys")]
    public void Cpmtools_reads_a_file_on_a_new_disc(string format, string disc)
    {
        string image = Folder["c.dsk"];

        Run("new", image, "--format", format).Expect();
        Run("put", image, Folder.Write("a.bin", Noise.Of(20_000))).Expect();

        Judges.Cpm("fsck.cpm", disc, image, "-n").Expect();
        Assert.Equal(Noise.Of(20_000), Judges.CpmRead(disc, image, "0:a.bin"));
    }

    [Theory]
    [InlineData("new-init.do", "boot.do", "7", true)]
    [InlineData("new-init.do", "boot.do", "254", false)]
    [InlineData("dos33-master.do", "boot.do", "7", true)]
    public void A_copied_DOS_forgets_its_volume_number_where_the_new_one_differs(
        string source, string image, string volume, bool differs)
    {
        byte[] expected = SharedFiles.Image("apple", source)[..(3 * 16 * SectorSize)];
        if (differs)
        {
            expected[SectorSize + 0xEB] = 0;
            expected[25 * SectorSize + 0x66] = 0;
        }

        Run("new", image, "--format", Dos, "--volume", volume, "--boot-from", SharedFiles.Find($"corpus/apple/{source}"))
            .Expect();

        Assert.Equal(expected, Read(image)[..expected.Length]);
    }

    [Fact]
    public void A_DOS_of_another_layout_is_copied_as_it_is()
    {
        Disk("other.dsk", Dos);
        byte[] tracks = Noise.Of(3 * 16 * SectorSize);
        Patch("other.dsk", 0, tracks);

        Run("new", "boot.do", "--format", Dos, "--volume", "7", "--boot-from", "other.dsk").Expect();

        Assert.Equal(tracks, Read("boot.do")[..tracks.Length]);
    }

    [Fact]
    public void The_boot_tracks_come_from_the_users_own_disk()
    {
        string master = SharedFiles.Find("corpus/apple/new-init.do");

        Run("new", "boot.do", "--format", Dos, "--boot-from", master).Expect();

        Assert.Equal(File.ReadAllBytes(master)[..(3 * 16 * SectorSize)], Read("boot.do")[..(3 * 16 * SectorSize)]);
    }

    [Fact]
    public void A_file_is_replaced_only_with_force()
    {
        Disk("a.dsk", Dos, ("a.txt", [65]));
        Disk("b.dsk", Dos);

        Assert.Contains("--force", Refused("a.dsk", 1, "new", "a.dsk", "--format", Dos));
        Assert.Contains("--force", Refused("b.dsk", 1, "convert", "a.dsk", "b.dsk"));
        Run("convert", "a.dsk", "b.dsk", "--force").Expect();
        Run("new", "a.dsk", "--format", Dos, "--force").Expect();
        Assert.Equal((0, 1), (HostNames("a.dsk").Length, HostNames("b.dsk").Length));
    }

    [Fact]
    public void The_source_is_never_replaced_under_any_name()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "links need a privilege");
        Disk("a.dsk", Dos, ("a.txt", [65]));
        File.CreateSymbolicLink(Folder["link.woz"], "a.dsk");

        Assert.Contains("source itself", Refused("a.dsk", 1, "convert", "a.dsk", "link.woz", "--force"));
        Assert.Contains(
            "source itself", Refused("a.dsk", 1, "new", "./a.dsk", "--format", Dos, "--boot-from", "a.dsk", "--force"));
    }

    [Theory]
    [InlineData("x.txt --format dos33")]
    [InlineData("x.woz --format cpc-data")]
    [InlineData("x.dsk --format cpc-data --volume 3")]
    [InlineData("x.dsk --format dos33 --volume 255")]
    [InlineData("x.dsk --format dos33 --order prodos")]
    [InlineData("x.dsk")]
    public void A_request_that_makes_no_sense_makes_no_file(string arguments)
    {
        Run(["new", .. arguments.Split(' ')]).Expect(2);

        Assert.Empty(Directory.GetFileSystemEntries(Folder.Path));
    }

    [Fact]
    public void A_misnamed_image_is_converted_in_its_true_order()
    {
        File.Move(Disk("a.po", Dos, ("game.bin", Noise.Of(5000))), Folder["misnamed.do"]);

        Run("convert", "misnamed.do", "a.woz").Expect();

        Assert.Equal(Noise.Of(5000), Judges.RealDos("read", Folder["a.woz"], "GAME", "--payload").Expect().Output);
    }

    [Fact]
    public void A_disk_with_no_DOS_is_converted_in_the_order_that_is_given()
    {
        byte[] sectors = Noise.Of(35 * 16 * SectorSize);
        Folder.Write("game.dsk", sectors);

        Run("convert", "game.dsk", "a.woz").Expect();
        Run("convert", "game.dsk", "b.po", "--order", "prodos").Expect();

        Assert.Equal(sectors, Read("b.po"));
        Judges.RealDos("sectors", Folder["a.woz"], "--out", Folder["sectors"]).Expect();
        Assert.Equal(sectors, Read("sectors"));
    }

    [Fact]
    public void A_packed_disk_with_no_DOS_is_converted_in_the_order_of_its_inner_name()
    {
        byte[] sectors = Noise.Of(35 * 16 * SectorSize);
        using (var packed = new GZipStream(File.Create(Folder["game.po.gz"]), CompressionLevel.Fastest))
        {
            packed.Write(sectors);
        }

        Run("convert", "game.po.gz", "a.po").Expect();

        Assert.Equal(sectors, Read("a.po"));
        Assert.Contains("page.dsk: not a disk image", Run("convert", Folder.Write("page.dsk", [60]), "b.po").Expect(3).Errors);
    }

    [Fact]
    public void A_bad_sector_is_dropped_only_when_asked()
    {
        byte[] nibbles = File.ReadAllBytes(Disk("a.nib", Dos));
        int field = nibbles.AsSpan().IndexOf([(byte)0xD5, (byte)0xAA, (byte)0xAD]);
        Patch("a.nib", field + 10, 0xB7);

        Assert.Matches("(?s)track 0, sector 0.*--lossy", Run("convert", "a.nib", "a.do").Expect(1).Errors);
        Assert.False(File.Exists(Folder["a.do"]));
        Assert.Contains("track 0, sector 0", Run("convert", "a.nib", "a.do", "--lossy").Expect().Errors);
        Assert.True(File.Exists(Folder["a.do"]));
    }
}
