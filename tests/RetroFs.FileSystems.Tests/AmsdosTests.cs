using RetroFs.Disks;
using RetroFs.Disks.Cpc;
using RetroFs.FileSystems.Amsdos;
using RetroFs.FileSystems.Cpm;
using static RetroFs.FileSystems.Tests.TestVolumes;

namespace RetroFs.FileSystems.Tests;

public sealed class AmsdosTests
{
    private const int Directory = 0x200;
    private const string A = "A       BIN", B = "B       BIN";

    private readonly byte[] _image = Blank("cpc-data");

    private IVolume Volume => Open(_image);

    [Theory]
    [InlineData("cpc-data", 0xC1, 9, 40, 1, 178)]
    [InlineData("cpc-system", 0x41, 9, 40, 1, 169)]
    [InlineData("cpc-ibm", 0x01, 8, 40, 1, 154)]
    [InlineData("parados-41", 0x81, 10, 41, 1, 203)]
    [InlineData("parados-80", 0x91, 10, 80, 1, 396)]
    [InlineData("parados-40d", 0xA1, 10, 40, 2, 396)]
    [InlineData("romdos-d1", 0x01, 9, 80, 2, 716)]
    [InlineData("romdos-d2", 0x21, 9, 80, 2, 712)]
    [InlineData("romdos-d10", 0x11, 10, 80, 2, 796)]
    [InlineData("romdos-d20", 0x31, 10, 80, 2, 792)]
    [InlineData("romdos-d40", 0x51, 10, 40, 2, 396)]
    [InlineData("s-dos", 0x71, 10, 80, 1, 396)]
    [InlineData("plus3", 0x01, 9, 40, 1, 173)]
    [InlineData("pcw-720", 0x01, 9, 80, 2, 706)]
    public void Each_format_is_told_by_its_ids_and_holds_one_file_of_its_whole_size(
        string name, int id, int sectors, int tracks, int sides, int free)
    {
        byte[] image = CpcImages.CreateBlank(tracks, sides, [.. Enumerable.Range(id, sectors)]).Seal().ToArray();
        (name == "pcw-720" ? [3, 0x81, 80, 9, 2, 1, 4, 4] : Array.Empty<byte>()).CopyTo(image, 0x200);

        Open(image).Fill();

        Assert.Equal((name, 0), (Open(image).Format, Open(image).StatedFreeUnits));
        Assert.Equal(Noise.Of(free * 1024, 'F'), Open(image).Files.Single().Bytes());
        Assert.Empty(Open(image).Codes());
    }

    [Theory]
    [InlineData("cpc-data", "cpcdata")]
    [InlineData("cpc-system", "cpcsys")]
    public void Cpmtools_reads_and_passes_files_that_grew_and_shrank(string format, string disc)
    {
        IVolume volume = Open(Blank(format));
        volume.Replace(volume.Add(A, 50000), new FileContent(Noise.Of(16384, 3)));
        volume.Replace(volume.Add(B, 10), new FileContent(Noise.Of(40001, 4), MarksLength: true));
        using var folder = new TempFolder();
        string image = folder.Write("a.dsk", volume.Disk.Seal().Span);

        Assert.Equal(Noise.Of(16384, 3), Judges.CpmRead(disc, image, "0:a.bin"));
        Assert.Equal(Noise.Of(40001, 4), Judges.CpmRead(disc, image, "0:b.bin"));
        Judges.Cpm("fsck.cpm", disc, image, "-n").Expect();
    }

    [Fact]
    public void Read_only_is_the_first_byte_of_the_extension_in_every_extent()
    {
        IVolume volume = Volume;

        volume.Relabel(volume.Add(A, 20000), new FileLabel(A, IsLocked: true));

        Assert.Equal(2, _image.AsSpan().Count((byte[])[.. "A       "u8, 0xC2, .. "IN"u8]));
    }

    [Fact]
    public void Blocks_are_taken_blank_then_deleted_then_unexplained_and_never_bad()
    {
        IVolume volume = Volume;
        volume.Disk.Write(new SectorAddress(0, 0xC5), Noise.Of(512));
        volume.Delete(volume.Add(A, 1));
        _image[0x100 + 0x1300 + 0x18 + 5] = 0x20;
        volume = Volume;

        volume.Add(B, 175 * 1024);
        volume.Add("C          ", 1);
        volume.Add("D          ", 1);

        Assert.Equal([3, 2], volume.Files.Skip(1).Select(file => ((CpmFile)file).Blocks.Single()));
        Assert.Equal((0, 1), (volume.Free.Units, volume.StatedFreeUnits));
    }

    [Theory]
    [InlineData(12, 1, "Damage broken-extents")]
    [InlineData(15, 200, "Damage broken-extents")]
    [InlineData(17, 0, "Damage broken-extents")]
    [InlineData(16, 4, "Damage cross-link")]
    [InlineData(16, 250, "Damage unreadable-sector")]
    [InlineData(20, 99, "Oddity block-count")]
    [InlineData(1, (byte)'_', "Oddity unusable-name")]
    public void Verify_names_each_fault_and_a_neighbour_is_untouched_by_it(int offset, byte value, string finding)
    {
        Volume.Add(A, 2048);
        Volume.Add(B, 2048);

        _image[Directory + offset] = value;
        IVolume volume = Volume;
        Assert.Contains(finding, volume.Codes());
        volume.Replace(volume.Files[0], new FileContent(new byte[2048]));

        Assert.Equal(Noise.Of(2048, 'B'), Volume.Files[1].Bytes());
    }

    [Fact]
    public void An_entry_of_a_user_above_15_is_not_listed_and_keeps_its_blocks()
    {
        Volume.Add(A, 2048);
        _image[Directory] = 0x20;

        Assert.Equal((0, 176), (Volume.Files.Count, Volume.Free.Units));
        Assert.True(Volume.FindDeleted().Single().IsConcealed);
    }

    [Fact]
    public void Each_deleted_generation_of_a_name_can_be_recovered_until_its_blocks_are_reused()
    {
        IVolume volume = Volume;
        volume.Delete(volume.Add(A, 20480));
        volume.Delete(volume.Add(A, 128));

        Assert.Equal([20480, 128], volume.FindDeleted().Select(entry => entry.File.Length));
        Assert.Equal(Noise.Of(20480, 'A'), volume.Undelete(volume.FindDeleted()[0]).Bytes());
        volume.Fill();

        Assert.Contains("in use again", volume.FindDeleted().Single().Obstacle);
    }

    [Fact]
    public void Data_where_the_directory_would_be_is_refused()
    {
        Noise.Of(512).CopyTo(_image, Directory);

        Assert.Equal(DiskError.NotAnImage, Assert.Throws<DiskException>(() => Volume).Error);
    }

    [Fact]
    public void Zeros_are_no_header_and_the_cipher_has_the_ROMs_key()
    {
        byte[] bytes = new byte[132];
        Assert.Null(AmsdosHeader.Parse(bytes));

        AmsdosHeader.Cipher(bytes);

        Assert.Equal("AB2CEDEA" + "AB2CEDEA", Convert.ToHexString([.. bytes[..4], .. bytes[128..]]));
    }

    [Fact]
    public void A_mutated_disc_is_handled_or_refused()
    {
        Array.ForEach([A, B], name => Volume.Add(name, 20000));

        Fuzzer.Run<DiskException>(
            _image, [Directory..(Directory + 160), 0x110..0x160], 400, mutant => Exercise(mutant, "NEW        "));
    }
}
