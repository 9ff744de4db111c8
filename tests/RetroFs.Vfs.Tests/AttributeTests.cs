using System.Text;
using RetroFs.Disks;
using RetroFs.FileSystems.Amsdos;

namespace RetroFs.Vfs.Tests;

public sealed class AttributeTests
{
    [Fact]
    public void A_DOS_file_has_a_type_an_address_and_a_sector_count()
    {
        using var disk = TestDisk.Dos();
        disk.View.Write("/a@0300.bin", "x");

        disk.View.SetAttribute("/a.bin", "user.retrofs.load", "6000"u8);

        Assert.Equal(["type=B", "load=6000", "sectors=2"], Attributes(disk.Remount(), "/A@6000.bin"));
        disk.Refuses(DiskError.InvalidArgument, view => view.SetAttribute("/a.bin", "user.retrofs.load", "12345"u8));
        disk.View.SetLocked("/a.bin", true);
        disk.Refuses(DiskError.Locked, view => view.SetAttribute("/a.bin", "user.retrofs.load", "1000"u8));
    }

    [Fact]
    public void A_CPC_file_has_two_addresses_and_a_hidden_bit()
    {
        using var disk = TestDisk.Cpc();
        disk.View.Write("/a@4000.bin", "x");

        disk.View.SetAttribute("/a.bin", "user.retrofs.exec", "4abc"u8);
        disk.View.SetAttribute("/a.bin", "user.retrofs.hidden", "1"u8);

        Assert.Equal(["load=4000", "exec=4ABC", "hidden=1"], Attributes(disk.Remount(), "/a.bin"));
        Assert.Equal(new AmsdosHeader(2, 0x4000, 0x4ABC, 1), AmsdosHeader.Parse(disk.Stored("A       BIN")));
        Assert.True(disk.View.Find("/a.bin")!.Value.IsHidden);
    }

    [Theory]
    [InlineData("copy.bin", "copy.bin", "COPY@0300.bin")]
    [InlineData("copy@4000.bin", "copy@4000.bin", "COPY@4000.bin")]
    [InlineData(".copy.bin.Ab12Cd", "copy.bin", "COPY@0300.bin")]
    public void A_copy_carries_the_address_unless_its_new_name_has_one(string written, string final, string listed)
    {
        using var disk = TestDisk.Dos();
        using (IOpenFile file = disk.View.Create($"/{written}", UnixFileMode.UserRead))
        {
            file.Write(0, "x"u8);
            disk.View.SetAttribute($"/{written}", "user.retrofs.type", "B"u8);
            disk.View.SetAttribute($"/{written}", "user.retrofs.load", "0300"u8);
            disk.View.SetAttribute($"/{written}", "user.retrofs.sectors", "2"u8);
        }

        if (written != final)
        {
            disk.View.Rename($"/{written}", $"/{final}", replace: true);
        }

        Assert.Equal([listed], disk.Remount().Names());
    }

    [Fact]
    public void Other_attributes_are_kept_in_memory()
    {
        using var disk = TestDisk.Dos();
        disk.View.Write("/a.txt", "x");
        byte[] before = disk.Image;

        disk.View.SetAttribute("/a.txt", "com.apple.FinderInfo", "TEXT"u8);

        Assert.Equal("TEXT".Bytes(), disk.View.GetAttribute("/A.TXT", "com.apple.FinderInfo"));
        Assert.Equal(before, disk.Image);
        disk.View.RemoveAttribute("/a.txt", "com.apple.FinderInfo");
        disk.Refuses(DiskError.NoSuchAttribute, view => view.RemoveAttribute("/a.txt", "com.apple.FinderInfo"));
    }

    private static IEnumerable<string> Attributes(IMountedView view, string path) =>
        view.ListAttributes(path)
            .Select(name => $"{name["user.retrofs.".Length..]}={Encoding.ASCII.GetString(view.GetAttribute(path, name)!)}");
}
