using RetroFs.Cli.Files;

namespace RetroFs.Cli.Tests;

public sealed class GetTests : CommandTest
{
    [Fact]
    public void All_files_come_with_their_users_and_locks_and_can_be_put_back()
    {
        Disk("c.dsk", Cpc, ("a.bin", Noise.Of(3000)), ("user3/b.bin", Noise.Of(200, seed: 2)));
        string copy = Disk("copy.dsk", Cpc);
        Run("lock", "c.dsk", "user3/b.bin").Expect();

        Run("get", "c.dsk", "--to", "out").Expect();
        Run("put", "copy.dsk", "out").Expect();

        Assert.Equal(Noise.Of(3000), Read("out/A.BIN"));
        Assert.Equal((false, true), (HostFile.IsReadOnly(Folder["out/A.BIN"]), HostFile.IsReadOnly(Folder["out/user3/B.BIN"])));
        Assert.Equal(Lines(Run("catalog", "c.dsk"))[1..], Lines(Run("catalog", "copy.dsk"))[1..]);
        Assert.Equal(Noise.Of(200, seed: 2), Judges.CpmRead("cpcdata", copy, "3:b.bin"));
    }

    [Fact]
    public void A_file_gets_the_name_that_says_what_its_bytes_are()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", [1, 2, 3]), ("a.txt", [65]), ("b.txt", [66]));

        ToolResult result = Run("get", "a.dsk", "game", "game.bin.raw", "*.TXT").Expect();

        Assert.Equal(["GAME@0803.bin", "game.bin.raw", "A.txt", "B.txt"], Lines(result));
        Assert.Equal([1, 2, 3], Read("GAME@0803.bin"));
        Assert.Equal([3, 8, 3, 0, 1, 2, 3], Read("game.bin.raw")[..7]);
    }

    [Fact]
    public void Other_content_is_replaced_only_with_force()
    {
        Disk("a.dsk", Dos, ("a.txt", Ascii("DISK\n")), ("b.txt", Ascii("DISK\n")));
        Run("lock", "a.dsk", "*").Expect();
        Folder.Write("A.txt", Ascii("MINE\n"));

        Assert.Contains("--force", Refused("A.txt", 1, "get", "a.dsk"));
        Assert.Equal(Ascii("DISK\n"), Read("B.txt"));
        Run("get", "a.dsk", "b.txt").Expect();
        Run("get", "a.dsk", "--force").Expect();
        Assert.Equal(Ascii("DISK\n"), Read("A.txt"));
        Assert.Equal(3, Directory.GetFileSystemEntries(Folder.Path).Length);
    }

    [Fact]
    public void Nothing_is_written_through_a_link_that_is_already_there()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "links need a privilege");
        Disk("c.dsk", Cpc, ("a.txt", [65]), ("b.txt", [66]), ("user1/c.txt", [67]));
        Folder.Write("elsewhere/precious", [1]);
        Directory.CreateDirectory(Folder["out"]);
        File.CreateSymbolicLink(Folder["out/A.TXT"], Folder["elsewhere/precious"]);
        File.CreateSymbolicLink(Folder["out/B.TXT"], Folder["elsewhere/missing"]);
        File.CreateSymbolicLink(Folder["out/user1"], Folder["elsewhere"]);

        Refused("elsewhere/precious", 1, "get", "c.dsk", "--to", "out");
        Refused("elsewhere/precious", 1, "get", "c.dsk", "--to", "out", "--force");

        Assert.Single(Directory.GetFileSystemEntries(Folder["elsewhere"]));
        Assert.Equal([65], Read("out/A.TXT"));
    }

    [Fact]
    public void A_name_on_the_disk_cannot_climb_out_of_the_folder()
    {
        Disk("a.dsk", Dos, ("abcd.txt", [65]));
        Patch("a.dsk", FirstEntry + 3, [.. "../X"u8.ToArray().Select(character => (byte)(character | 0x80))]);

        Run("get", "a.dsk", "--to", "out").Expect();

        Assert.Equal(
            [Folder[Path.Join("out", "%2E.%2FX.txt")]], Directory.GetFiles(Folder.Path, "*.txt", SearchOption.AllDirectories));
    }

    [Fact]
    public void The_image_itself_is_never_replaced()
    {
        Disk("GAME.DSK", Cpc, ("game.dsk", [1]));

        Assert.Contains("image itself", Refused("GAME.DSK", 1, "get", "GAME.DSK", "--force"));
    }

    [Fact]
    public void A_damaged_or_missing_file_is_reported_and_the_rest_still_come()
    {
        Disk("a.dsk", Dos, ("a.txt", [65]), ("b.txt", [66]));
        Patch("a.dsk", FirstEntry, 99);

        Assert.Contains("track 99", Run("get", "a.dsk", "--to", "all").Expect(1).Errors);
        Assert.Contains("nope", Run("get", "a.dsk", "nope", "b.txt", "--to", "some").Expect(1).Errors);
        Assert.All(["all", "some"], name => Assert.Equal("B.txt", Path.GetFileName(Directory.GetFiles(Folder[name]).Single())));
    }
}
