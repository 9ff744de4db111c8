using RetroFs.FileSystems.Amsdos;

namespace RetroFs.Vfs.Tests;

/// <summary>Where a file gets its load address when neither its name nor its bytes state one.</summary>
public sealed class AddressTests : IDisposable
{
    private const string Load = "user.retrofs.load", Exec = "user.retrofs.exec";
    private const int Copier = 7;
    private const OpenMode Exclusively = OpenMode.Write | OpenMode.Exclusive;

    private readonly TestDisk _disk = TestDisk.Dos();

    private IMountedView View => _disk.View;

    public void Dispose() => _disk.Dispose();

    [Fact]
    public void A_swap_through_a_backup_name_keeps_both_files_as_stored()
    {
        View.Write("/a.bin.raw", [3, 8, 1, 0, 0xAA, 0x77]);
        View.Write("/b@4000.bin", [0xBB]);
        byte[] a = _disk.Stored("A"), b = _disk.Stored("B");

        View.Rename("/a.bin", "/a~", replace: false);
        View.Rename("/b.bin", "/a@4000.bin", replace: false);
        View.Rename("/a~", "/b.bin", replace: false);

        Assert.Equal([b, a], [_disk.Stored("A"), _disk.Stored("B")]);
    }

    [Theory]
    [InlineData("game.bin", "GAME@0803.bin")]
    [InlineData(".game.bin.Ab12Cd", "GAME@0803.bin")]
    [InlineData("made.bin", "GAME@0803.bin")]
    [InlineData("made@2000.bin", "GAME@2000.bin")]
    public void A_file_that_takes_the_name_of_one_just_deleted_takes_its_address(string written, string listed)
    {
        View.Write("/game@0803.bin", "old");

        View.Delete("/game.bin");
        View.Write($"/{written}", "new");
        View.Rename($"/{written}", "/game.bin", replace: true);

        Assert.Equal([listed], View.Names());
    }

    [Fact]
    public void Another_name_and_a_name_that_was_renamed_away_give_no_address()
    {
        View.Write("/a@0803.bin", "a");
        View.Write("/b@0803.bin", "b");

        View.Delete("/a.bin");
        View.Rename("/b.bin", "/c.bin", replace: false);
        View.Write("/b.bin", "new");

        Assert.Equal(["B@2000.bin", "C@0803.bin"], View.Names());
    }

    [Fact]
    public void A_file_that_was_on_the_disk_at_2000_keeps_that_address_over_another()
    {
        View.Write("/pic.bin", "picture");
        View.Write("/game@0803.bin", "game");

        _disk.Remount().Rename("/pic.bin", "/game.bin", replace: true);

        Assert.Equal(["GAME@2000.bin"], View.Names());
    }

    [Theory]
    [InlineData("before the close", "a@4000.bin", "A@4000.bin")]
    [InlineData("after a flush", "a@4000.bin", "A@4000.bin")]
    [InlineData("after a flush", "a.bin", "A@0300.bin")]
    [InlineData("after its times", "a@4000.bin", "A@4000.bin")]
    [InlineData("after its times", "a.bin", "A@0300.bin")]
    [InlineData("after its type", "a@4000.bin", "A@4000.bin")]
    [InlineData("after an exclusive create", "a@4000.bin", "A@4000.bin")]
    [InlineData("with no sign of copying", "a@4000.bin", "A@0300.bin")]
    [InlineData("by another program", "a@4000.bin", "A@0300.bin")]
    public void An_address_that_a_copy_sets_fills_only_what_the_name_left_open(string when, string name, string listed)
    {
        OpenMode how = when is "after an exclusive create" or "by another program" ? OpenMode.Exclusive : 0;
        (Entry entry, IOpenFile file) = View.Root.Create(name, ViewShortcuts.Writable, OpenMode.Write | how, Copier);
        file.Write(0, [1]);
        if (when != "before the close")
        {
            file.Flush();
        }

        if (when is not ("before the close" or "after a flush"))
        {
            file.Dispose();
        }

        entry.Item.SetModified(null, when == "after its times" ? Copier : 0);
        entry.Item.SetAttribute("user.retrofs.type", "B".Bytes(), when == "after its type" ? Copier : 0);
        entry.Item.SetAttribute(Load, "0300".Bytes(), when == "by another program" ? 0 : Copier);
        file.Dispose();

        Assert.Equal([listed], _disk.Remount().Names());
    }

    [Theory]
    [InlineData("copy.bin", true, 0x8000, 0x8020)]
    [InlineData("copy@8000.bin", false, 0x8000, 0x8000)]
    [InlineData("copy@4000.bin", false, 0x4000, 0x4010)]
    public void A_stale_attribute_overrides_no_header_and_brings_no_entry_for_another_address(
        string name, bool hasHeader, int load, int entry)
    {
        using var disk = TestDisk.Cpc();
        disk.View.Write("/made@8000,8020.bin", [1]);
        using (IOpenFile file = disk.View.Replace($"/{name}"))
        {
            file.Write(0, hasHeader ? disk.View.Read("/made.bin") : [1]);
            disk.View.SetAttribute($"/{name}", Exec, "4010"u8);
            disk.View.SetAttribute($"/{name}", Load, "4000"u8);
        }

        Assert.Equal(new AmsdosHeader(2, (ushort)load, (ushort)entry, 1), AmsdosHeader.Parse(disk.Stored("COPY    BIN")));
    }

    [Fact]
    public void An_address_set_while_a_writer_is_idle_outlasts_its_next_write()
    {
        View.Write("/a@0300.bin", [1]);
        using (IOpenFile file = View.Open("/a.bin", OpenMode.Write))
        {
            View.SetAttribute("/a.bin", Load, "6000"u8);
            file.Append([2]);
        }

        Assert.Equal([1, 2], _disk.Remount().Read("/A@6000.bin"));
    }

    [Theory]
    [InlineData("game.bin.bak", "GAME@0803.bin")]
    [InlineData("game.old", "GAME@0803.bin")]
    [InlineData("game2.bin", "GAME@2000.bin")]
    public void A_file_that_follows_one_renamed_to_a_backup_on_the_disk_takes_its_address(string backup, string listed)
    {
        View.Write("/game@0803.bin", "old");
        View.Write("/.game.bin.Ab12Cd", "new");

        View.Rename("/game.bin", $"/{backup}", replace: true);
        View.Rename("/.game.bin.Ab12Cd", "/game.bin", replace: true);

        Assert.Equal("new", _disk.Remount().ReadText($"/{listed}"));
    }

    [Theory]
    [InlineData(".goutputstream-AB12CD", "a@4000.bin", "A@4000.bin")]
    [InlineData(".goutputstream-AB12CD", "a.bin", "A@0300.bin")]
    [InlineData("a.tmp", "a@4000.bin", "A@4000.bin")]
    [InlineData("a.tmp", "a.bin", "A@0300.bin")]
    [InlineData("b@4000.bin", "a.bin", "A@4000.bin")]
    public void An_address_that_a_copy_sets_after_its_rename_fills_only_what_no_name_stated(
        string temporary, string name, string listed)
    {
        using (IOpenFile file = View.Root.Create(temporary, ViewShortcuts.Writable, Exclusively, Copier).File)
        {
            file.Write(0, [1]);
        }

        View.Rename($"/{temporary}", $"/{name}", replace: true);
        View.At($"/{name}").SetAttribute(Load, "0300".Bytes(), Copier);

        Assert.Equal([listed], _disk.Remount().Names());
    }

    [Fact]
    public void A_writer_that_ends_by_stating_the_length_is_copying()
    {
        View.Write("/a@4000.bin", "longer");
        using (IOpenFile file = View.At("/a@4000.bin").Open(OpenMode.Write, Copier))
        {
            file.Write(0, [1, 2]);
            file.SetLength(2);
        }

        View.At("/a.bin").SetAttribute(Load, "0300".Bytes(), Copier);

        Assert.Equal(["A@4000.bin"], _disk.Remount().Names());
    }

    [Theory]
    [InlineData("8000", 0x8000)]
    [InlineData("4000", 0x4010)]
    public void An_entry_that_a_copy_sets_before_a_stale_load_address_is_taken_back(string load, int entry)
    {
        using var disk = TestDisk.Cpc();
        using (IOpenFile file = disk.View.Root.Create($"a@{load}.bin", ViewShortcuts.Writable, Exclusively, Copier).File)
        {
            file.Write(0, [1]);
        }

        disk.View.At("/a.bin").SetAttribute(Exec, "4010".Bytes(), Copier);
        disk.View.At("/a.bin").SetAttribute(Load, "4000".Bytes(), Copier);

        Assert.Equal(entry, AmsdosHeader.Parse(disk.Stored("A       BIN"))!.Value.Entry);
    }
}
