namespace RetroFs.Cli.Tests;

/// <summary>The commands take the names that are on the disk, besides host names.</summary>
public sealed class DiskNameTests : CommandTest
{
    [Fact]
    public void Every_command_takes_the_name_on_the_disk_in_any_case()
    {
        Disk("a.dsk", Dos, ("hello.bas", Ascii("10 END\n")), ("in%2Fout.txt", Ascii("HI\n")));

        Assert.Equal(["HELLO.bas", "IN%2FOUT.txt"], Lines(Run("get", "a.dsk", "HELLO", "in/out").Expect()));
        Run("lock", "a.dsk", "hello").Expect();
        Assert.Contains("locked", Refused("a.dsk", 1, "rm", "a.dsk", "HELLO"));
        Run("unlock", "a.dsk", "HELLO").Expect();
        Run("rm", "a.dsk", "HELLO").Expect();
        Assert.Equal(["IN%2FOUT.txt"], HostNames("a.dsk"));
        Assert.Equal(["HELLO.bas"], Lines(Run("undelete", "a.dsk", "HELLO").Expect()));
    }

    [Fact]
    public void A_name_that_two_files_have_is_refused_with_their_host_names()
    {
        Disk("a.dsk", Dos, ("a.bas", Ascii("10 END\n")), ("b.txt", Ascii("HI\n")));
        Patch("a.dsk", FirstEntry + EntrySize + 3, 'A' | 0x80);

        Assert.Contains("use one of A.bas, A~2.txt", Refused("a.dsk", 1, "rm", "a.dsk", "A"));
    }
}
