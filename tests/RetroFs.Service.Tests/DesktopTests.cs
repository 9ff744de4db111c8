namespace RetroFs.Service.Tests;

public sealed class DesktopTests : IDisposable
{
    private readonly Sandbox _box = Sandbox.ForMounting();
    private readonly PrivateDesktop _desktop;

    public DesktopTests() => _desktop = new PrivateDesktop(_box);

    public void Dispose()
    {
        foreach (string point in _desktop.Opened.Distinct().Where(Directory.Exists))
        {
            _box.Run("unmount", point);
        }

        _box.Dispose();
        _desktop.Dispose();
    }

    [Fact]
    public void Open_shows_a_folder_named_after_the_disk_which_goes_with_an_eject()
    {
        string point = _box.Outside("home/RetroFs/game"), second = _box.Outside("home/RetroFs/game-2");
        _box.NewDisk("game.dsk");
        _box.NewDisk("game.do");
        // As a host that was killed leaves it.
        Directory.CreateDirectory(point);

        _box.Run("open", "game.dsk").Expect();
        _box.Run("open", "game.do").Expect();
        _box.Run("open", "game.dsk").Expect();

        Assert.Equal([point, second, point], _desktop.Opened);
        Assert.Equal(["desktop", "desktop"], _box.Mounts().Select(mount => mount.Text("view")));
        _box.Shell($"fusermount3 -u '{point}'").Expect();
        Sandbox.WaitFor(() => !Directory.Exists(point), "the folder to go");
        Assert.Empty(_desktop.Shown);
    }

    [Theory]
    [InlineData(true, "&lt;b&gt;&amp;\u241B.dsk: not a disk image")]
    [InlineData(false, "<b>&\u241B.dsk: not a disk image")]
    public void A_disk_that_cannot_be_mounted_says_why_with_its_name_as_text(bool readsMarkup, string wanted)
    {
        _desktop.ReadsMarkup = readsMarkup;
        File.WriteAllText(_box["<b>&\e.dsk"], "no disk");

        _box.Run("open", "<b>&\e.dsk").Expect(3);

        Assert.Contains(wanted, Assert.Single(_desktop.Shown).Body);
        Assert.Empty(_desktop.Opened);
        Assert.False(Directory.Exists(_box.Outside("home/RetroFs/<b>&\e")));
    }

    [Fact]
    public void A_refusal_is_shown_once_and_a_rescue_at_unmount_still_arrives()
    {
        // Without the variable, the bus is found in the runtime folder.
        _box.Variables["DBUS_SESSION_BUS_ADDRESS"] = null;
        _box.Run("mount", _box.NewDisk("a.dsk", "cpc-data"), "disk", "--notify").Expect();

        _box.Shell("for i in 1 2 3 4 5; do ! touch disk/muchtoolong.txt; done").Expect();
        _desktop.WaitFor("8 characters");
        _box.Shell("! touch disk/muchtoolong.txt; echo unsaved >disk/notes.txt~").Expect();
        _box.Run("unmount", "disk").Expect();

        Assert.Equal("RetroFs could not save a file", _desktop.WaitFor("notes.txt~").Title);
        Assert.Single(_desktop.Shown.SelectMany(shown => shown.Body.Split('\n')), line => line.Contains("8 characters"));
    }

    [Fact]
    public void A_refused_save_through_a_temporary_file_is_told_once_under_the_name_that_the_person_knows()
    {
        _box.Run("mount", _box.NewDisk("a.dsk"), "disk", "--notify").Expect();

        // As a file manager looks for a wastebasket, and as GTK's editors save.
        _box.Shell("cd disk; ! mkdir .Trash-1000; t=.goutputstream-20SP03; echo oops >$t; ! mv $t HELLO.bas; rm $t").Expect();

        Assert.Matches(@"^a\.dsk/HELLO\.bas: not stored \(.*line 1.*HELLO\.bas\z", _desktop.WaitFor("line 1").Body);
        Assert.DoesNotContain(_desktop.Shown, shown => shown.Body.Contains("Trash") || shown.Body.Contains("goutput"));
    }

    [Fact]
    public void File_calls_go_on_while_the_desktop_does_not_answer()
    {
        _desktop.Hangs = true;
        _box.Run("mount", _box.NewDisk("a.dsk", "cpc-data"), "disk", "--notify").Expect();
        _box.Shell("! touch disk/muchtoolong.txt").Expect();
        _desktop.WaitFor("muchtoolong");

        _box.Shell("! touch disk/alsotoolong.txt; echo HI >disk/fine.txt").Expect();

        // The notifier is still waiting for its first answer, or it would have logged its failure.
        Assert.DoesNotContain("cannot be shown", _box.Shell("cat $XDG_STATE_HOME/retrofs/logs/*").Expect().Text);
        Assert.Single(_desktop.Shown);
        _desktop.Hangs = false;
    }

    [Fact]
    public void A_plain_mount_shows_nothing_and_a_missing_bus_is_only_logged()
    {
        _box.Run("mount", _box.NewDisk("a.dsk", "cpc-data"), "quiet").Expect();
        _box.Variables["DBUS_SESSION_BUS_ADDRESS"] = $"unix:path={_box.Outside("no-bus")}";
        _box.Run("mount", _box.NewDisk("b.dsk", "cpc-data"), "deaf", "--notify").Expect();

        _box.Shell("! touch quiet/muchtoolong.txt; ! touch deaf/muchtoolong.txt").Expect();

        Sandbox.WaitFor(() => _box.Shell("grep -r 'cannot be shown' $XDG_STATE_HOME").Status == 0, "the log entry");
        _box.Shell("echo HI >deaf/fine.txt").Expect();
        Assert.Empty(_desktop.Shown);
    }

    [Theory]
    [InlineData("dos33")]
    [InlineData("cpc-data")]
    public void An_empty_disk_with_data_on_it_says_so_unless_that_is_of_deleted_files(string format)
    {
        File.WriteAllBytes(_box["code@4000.bin"], Noise.Of(8192));
        _box.Run("put", _box.NewDisk("deleted.dsk", format), "code@4000.bin").Expect();
        _box.Run("rm", "deleted.dsk", "*").Expect();
        byte[] game = File.ReadAllBytes(_box.NewDisk("game.dsk", format));
        // Nine sectors of track 20 on the CPC, behind its header; on the Apple, most of track 24 and part of 23.
        Noise.Of(9 * 512).CopyTo(game, 0x100 + (20 * 0x1300) + 0x100);
        File.WriteAllBytes(_box["game.dsk"], game);

        Assert.Empty(_box.Run("mount", "deleted.dsk").Expect().Errors);
        Assert.Contains("no files, but holds 4K of data", _box.Run("open", "game.dsk").Expect().Errors);
        _desktop.WaitFor("game.dsk: the disk lists no files");
    }

    [Fact]
    public void A_drive_letter_is_refused_unless_there_is_such_a_folder()
    {
        _box.NewDisk("a.dsk");

        Assert.Contains("only Windows", _box.Run("mount", "a.dsk", "R:").Expect(2).Errors);
        Assert.False(Path.Exists(_box["R:"]));
        Directory.CreateDirectory(_box["R:"]);
        _box.Run("mount", "a.dsk", "R:").Expect();
        Assert.True(_box.IsMounted("R:"));
    }
}
