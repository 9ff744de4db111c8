using System.Buffers.Binary;
using System.IO.Hashing;

namespace RetroFs.Cli.Tests;

public sealed class RepairTests : CommandTest
{
    // The first file has its list at 18/15, and its data from 18/14 down.
    private const int List = (18 * 16 + 15) * SectorSize, Bitmap = Vtoc + 0x38, Count = FirstEntry + 33;

    private static readonly byte[] Code = Noise.Of(1000);

    [Fact]
    public void Repair_restores_the_bitmap_and_the_count_and_a_dry_run_changes_nothing()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Code));
        byte[] sound = Read("a.dsk");
        Patch("a.dsk", Bitmap + 4 * 17, 0xFF, 0xFF, 0, 0, 0xFF, 0xFF);
        Patch("a.dsk", Count, 9);
        byte[] damaged = Read("a.dsk");

        ToolResult trial = Run("repair", "a.dsk", "--dry-run").Expect();
        Assert.Equal(damaged, Read("a.dsk"));
        ToolResult repair = Run("repair", "a.dsk").Expect();

        Assert.Equal(3, Lines(trial).Count(line => line.StartsWith("  would mend: ", StringComparison.Ordinal)));
        Assert.Equal("a.dsk: 3 faults mended", Lines(repair)[0]);
        Assert.Contains("  mended: GAME: the catalog's count of its sectors was 9; now 5", Lines(repair));
        Assert.Equal(sound, Read("a.dsk"));
        Assert.Equal(["a.dsk: sound, with nothing to mend"], Lines(Run("repair", "a.dsk").Expect()));
    }

    [Fact]
    public void Repair_leaves_unowned_sectors_and_the_count_of_a_file_whose_list_is_cut()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Code));
        Patch("a.dsk", List + 12 + 4, 0, 0, 0, 0);
        byte[] before = Read("a.dsk");

        ToolResult repair = Run("repair", "a.dsk").Expect();

        Assert.Equal(before, Read("a.dsk"));
        Assert.Contains("left (oddity): GAME: the catalog gives it 5 sectors, but it has 3", repair.Text);
        Assert.Contains("no file owns it", repair.Text);
    }

    [Fact]
    public void Damage_that_is_left_gives_status_1()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Code));
        Patch("a.dsk", List + 12, 99);

        Assert.Contains("left (damage): GAME: ", Run("repair", "a.dsk").Expect(1).Text);
    }

    [Fact]
    public void A_stale_WOZ_CRC_is_renewed_only_if_every_sector_reads()
    {
        Disk("a.woz", Dos, ("game@0803.bin", Code));
        byte[] sound = Read("a.woz");
        Patch("a.woz", 8, 1, 2, 3, 4);
        Assert.Contains("WOZ CRC was wrong", Run("repair", "a.woz").Expect().Text);
        Assert.Equal(sound, Read("a.woz"));

        Patch("a.woz", 1536 + 3000, new byte[60]);
        byte[] damaged = Read("a.woz");
        Assert.NotEqual(Crc32.HashToUInt32(damaged.AsSpan(12)), BinaryPrimitives.ReadUInt32LittleEndian(damaged.AsSpan(8)));
        Assert.Contains("read-only: its WOZ CRC is wrong", Run("repair", "a.woz").Expect(1).Text);
        Assert.Equal(damaged, Read("a.woz"));
    }

    [Fact]
    public void A_stale_CRC_that_write_protection_keeps_is_named_as_left()
    {
        const int WriteProtected = 22;
        Disk("a.woz", Dos);
        Patch("a.woz", WriteProtected, 1);
        byte[] before = Read("a.woz");

        Assert.Contains("left (oddity): the WOZ CRC is wrong", Run("repair", "a.woz").Expect(1).Text);
        Assert.Equal(before, Read("a.woz"));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Salvage_gives_the_rest_of_a_file_and_names_the_gap(bool isListAtFault)
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Code), ("whole.txt", Ascii("HI\n")));
        Patch("a.dsk", isListAtFault ? List + 12 + 2 : List - 2 * SectorSize, isListAtFault ? [99] : Filler());
        Run("get", "a.dsk", "--to", "plain").Expect(1);

        ToolResult result = Run("get", "a.dsk", "--salvage").Expect(1);

        Assert.Equal(["WHOLE.txt"], Directory.GetFiles(Folder["plain"]).Select(Path.GetFileName));
        Assert.Equal(["GAME@0803.bin", "WHOLE.txt"], Lines(result));
        Assert.Equal([.. Code[..252], .. new byte[256], .. Code[508..]], Read("GAME@0803.bin"));
        Assert.Contains("bytes 252 to 507 are lost", result.Errors);
    }

    [Fact]
    public void A_file_without_its_header_is_salvaged_raw_and_one_without_its_list_not_at_all()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Code));
        Patch("a.dsk", List - SectorSize, Filler());
        Assert.Equal(["GAME.bin.raw"], Lines(Run("get", "a.dsk", "--salvage").Expect(1)));
        Assert.Equal([.. new byte[256], .. Code[252..], .. new byte[20]], Read("GAME.bin.raw"));

        Patch("a.dsk", List, Noise.Of(256));
        ToolResult result = Run("get", "a.dsk", "--salvage").Expect(1);
        Assert.Empty(result.Text);
        Assert.Contains("none of it can be salvaged", result.Errors);
    }

    [Fact]
    public void Filler_is_damage_that_survives_conversion_and_is_never_written()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Code));
        Patch("a.dsk", List - 2 * SectorSize, Filler());
        Run("convert", "a.dsk", "a.woz").Expect();
        Folder.Write("filler.stype", Filler());

        Assert.Contains("GAME: track 18, sector 13: lost when", Run("verify", "a.dsk").Expect(1).Text);
        Assert.Contains("GAME: track 18, sector 13: lost when", Run("verify", "a.woz").Expect(1).Text);
        Assert.Contains("filler", Refused("a.dsk", 1, "put", "a.dsk", "filler.stype"));
    }

    [Fact]
    public void Filler_on_a_boot_track_is_reported_though_no_file_needs_it()
    {
        Disk("a.dsk", Dos);
        Patch("a.dsk", 3 * SectorSize, Filler());

        Assert.Contains("oddity: track 0, sector 3: cannot be read", Run("verify", "a.dsk").Expect().Text);
    }

    private static byte[] Filler() => Ascii(string.Concat(Enumerable.Repeat("-=[BAD SECTOR]=-", 16)));
}
