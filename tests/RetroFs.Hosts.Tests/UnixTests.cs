using System.Diagnostics;

namespace RetroFs.Hosts.Tests;

public sealed class UnixTests
{
    [Theory]
    [InlineData("printf AB > a.dat; printf C >> A.DAT; cat a.dat", "ABC")]
    [InlineData("printf X | dd of=a.dat bs=1 seek=3 2>/dev/null; truncate -s 6 a.dat; tr '\\0' . < a.dat", "...X..")]
    [InlineData("echo old > a.dat; exec 3< a.dat; rm a.dat; echo new > a.dat; head -c 3 <&3", "old")]
    [InlineData("exec 3> a.dat; printf 1 >&3; mv a.dat b.dat; printf 2 >&3; exec 3>&-; ls; cat b.dat", "B.DAT\n12")]
    [InlineData("echo x > a.dat; [ a.dat -ef A.DAT ] && printf same", "same")]
    [InlineData("echo old > a.txt; sed -i s/old/new/ a.txt; ls -A; cat a.txt", "A.TXT\nnew\n")]
    [InlineData(
        "printf ..... > a.dat; python3 -c \"import mmap; f = open('a.dat', 'r+b'); "
        + "m = mmap.mmap(f.fileno(), 0); f.close(); m[1:3] = b'MM'\"; cat a.dat",
        ".MM..")]
    public void Files_behave_as_on_any_file_system(string script, string output)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "uses GNU tools");
        Tool.Require("python3");
        using var disk = new HostedDisk("cpc-data");
        using var mount = new RealMount(disk, RealMount.ThisSystem);

        // The shell changes folder itself: the runtime's own child would do so while this process, which must answer, is held.
        Assert.Equal(output, Tool.Run(new ProcessStartInfo("sh", ["-ec", $"cd \"$0\"; {script}", mount.Root])).Expect().Text);
    }

    [Fact]
    public void Unmounting_stores_a_file_that_is_still_open()
    {
        using var disk = new HostedDisk("dos33");
        using var mount = new RealMount(disk, RealMount.ThisSystem);
        using var file = File.OpenHandle(mount.Root + "a.txt", FileMode.CreateNew, FileAccess.Write);
        RandomAccess.Write(file, "A\n"u8, 0);

        mount.Dispose();

        Assert.Equal(256, Assert.Single(disk.Stored).Length);
    }

    [Fact]
    public void The_kernel_is_told_to_forget_only_after_many_different_names()
    {
        var names = new Fuse.ListedNames(limit: 25);
        List<string[]> told = [];
        names.Overflowed += told.Add;

        Array.ForEach(["/", "/a/1.dsk", "/a/1.dsk", "/a/1.dsk", "/b.dsk"], folder => names.Note(folder, 10));
        Assert.Empty(told);
        names.Note("/a/2.dsk", 10);

        Assert.Equal(["a", "b.dsk"], Assert.Single(told));
    }

    [Fact]
    public void Finders_flags_and_attributes_reach_the_disk()
    {
        using var disk = new HostedDisk("cpc-data");
        using var mac = new FakeMac(disk);
        mac.Copy("a.dat", [1]);

        mac.SetFlags("a.dat", FakeMac.Immutable | FakeMac.Hidden);

        Assert.Equal((true, true), (disk.Stored[0].Label.IsLocked, disk.Stored[0].Label.IsHidden));
        Assert.Equal((0x8124, 501), (BitConverter.ToUInt16(mac.Stat("a.dat"), 4), BitConverter.ToInt32(mac.Stat("a.dat"), 16)));
        Assert.Equal(32, mac.TryCall(22, "/a.dat", "com.apple.FinderInfo", 0, 0, 0));
        Assert.Equal(-93, mac.TryCall(22, "/a.dat", "com.apple.quarantine", 0, 0, 0));
        Assert.Equal(-63, mac.TryCall(32, "/muchtoolong.txt", 0x81A4, new byte[40]));
    }
}
