using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Amsdos;

namespace RetroFs.Vfs.Tests;

public sealed class SourceViewTests
{
    // 10 CLS
    private static readonly byte[] CpcProgram = Convert.FromHexString("06000A008A000000");

    [Fact]
    public void Saving_an_unchanged_listing_changes_no_byte_whatever_its_line_ends()
    {
        using var disk = TestDisk.Dos(ViewKind.Source);
        // Saved from $4001, with SAVE's spare byte.
        byte[] before = disk.With(new FileLabel("P", 2), Convert.FromHexString("0900" + "07400A008000" + "0000" + "EE")).Image;
        string listing = disk.View.ReadText("/P.bas");

        disk.View.Write("/P.bas", listing);
        disk.View.Write("/P.bas", listing.ReplaceLineEndings("\r\n"));

        Assert.Equal("10END\n", listing.Replace(" ", "", StringComparison.Ordinal));
        Assert.Equal(before, disk.Image);
    }

    [Fact]
    public void A_program_with_machine_code_stays_bytes()
    {
        using var disk = TestDisk.Dos(ViewKind.Source);
        byte[] program = Convert.FromHexString("07080A008000" + "0000" + "A9008D000360");

        disk.With(new FileLabel("P", 2), [(byte)program.Length, 0, .. program]);

        Assert.Equal(program, disk.View.Read("/P.bas"));
    }

    [Fact]
    public void Assembler_source_is_text_and_its_unedited_lines_keep_their_high_bits()
    {
        using var disk = TestDisk.Dos(ViewKind.Source);
        byte[] comment = [.. "*".HighBit(), (byte)' ', .. "NOTE\r".HighBit()];
        disk.With(new FileLabel("S"), [.. comment, .. " RTS\r".HighBit(), 0, 0xEE]);

        Assert.Equal("* NOTE\n RTS\n", disk.View.ReadText("/S.txt"));
        disk.View.Write("/S.txt", " NOP\n* NOTE\n");

        Assert.Equal([.. " NOP\r".HighBit(), .. comment, 0], disk.Stored("S")[..13]);
        Assert.Contains("leftover", Assert.Single(disk.Notices).Message);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void An_edited_CPC_program_is_stored_tokenised_and_stays_protected(byte type)
    {
        using var disk = TestDisk.Cpc(ViewKind.Source);
        disk.With(new FileLabel("MENU    X  "),
            [.. AmsdosViewTests.Header(type, CpcProgram.Length), .. Ciphered(CpcProgram, type)]);

        Assert.Equal("10 CLS\n", disk.View.ReadText("/MENU.X"));
        disk.View.Write("/MENU.X", "10 cls\r\n20 end");

        byte[] stored = disk.Stored("MENU    X  ");
        Assert.Equal(new AmsdosHeader(type, 0x4000, 0, 14), AmsdosHeader.Parse(stored));
        Assert.Equal(Convert.FromHexString("06000A008A00" + "060014009800" + "0000"), Ciphered(stored[128..142], type));
    }

    [Fact]
    public void A_new_CPC_listing_is_tokenised_and_one_in_ASCII_stays_so()
    {
        using var disk = TestDisk.Cpc(ViewKind.Source);
        disk.With(new FileLabel("OLD     BAS"), "10 END\r\n".Bytes());

        disk.View.Write("/new.bas", "10 CLS\n");
        disk.View.Write("/old.bas", "10 CLS\n");

        Assert.Equal(new AmsdosHeader(0, 0x0170, 0, 8), AmsdosHeader.Parse(disk.Stored("NEW     BAS")));
        Assert.Equal(CpcProgram, disk.Stored("NEW     BAS")[128..136]);
        Assert.Equal("10 CLS\r\n\u001A".Bytes(), disk.Stored("OLD     BAS")[..9]);
    }

    [Fact]
    public void A_CPC_listing_may_be_padded_with_zeros_but_not_hold_one()
    {
        using var disk = TestDisk.Cpc(ViewKind.Source);

        disk.View.Write("/new.bas", "10 CLS\n\0\0");

        Assert.Equal(CpcProgram, disk.Stored("NEW     BAS")[128..136]);
        Assert.Contains("zero byte", disk.Refuses(DiskError.InvalidContent, view => view.Write("/new.bas", "10 REM A\0B\n")));
    }

    [Fact]
    public void CPC_text_is_LF_text_and_binary_files_pass_unchanged()
    {
        using var disk = TestDisk.Cpc(ViewKind.Source);

        disk.View.Write("/a.txt", "ONE\nTWO\n");
        disk.View.Write("/b.dat", Noise.Of(1000));

        Assert.Equal("ONE\r\nTWO\r\n".Bytes(), disk.Stored("A       TXT")[..10]);
        Assert.Equal("ONE\nTWO\n", disk.View.ReadText("/a.txt"));
        Assert.Equal(Noise.Of(1000), disk.View.Read("/b.dat"));
    }

    [Fact]
    public void A_bad_listing_saved_through_a_temporary_file_is_rescued()
    {
        using var disk = TestDisk.Cpc(ViewKind.Source);
        disk.View.Write("/p.bas", "10 CLS\n");
        disk.View.Write("/.goutputstream-AB12CD", "10 CLS\nEND\n");

        Assert.Contains(
            "line 2", disk.Refuses(
                DiskError.InvalidContent, view => view.Rename("/.goutputstream-AB12CD", "/p.bas", replace: true)));

        Assert.Equal("10 CLS\nEND\n".Bytes(), Assert.Single(disk.Rescued));
    }

    private static byte[] Ciphered(byte[] bytes, byte type)
    {
        byte[] copy = [.. bytes];
        AmsdosHeader.Cipher(type == 1 ? copy : []);
        return copy;
    }
}
