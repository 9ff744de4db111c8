using System.Text.Json;

namespace RetroFs.Cli.Tests;

public sealed class HistoryTests : CommandTest
{
    public HistoryTests() => Disk("a.dsk", Dos, ("OLD.txt", Ascii("OLD\n")));

    [Fact]
    public void History_lists_the_versions_and_undo_says_what_it_undid()
    {
        byte[] first = Read("a.dsk");
        Run("rm", "a.dsk", "old.txt").Expect();

        JsonElement[] versions = [.. Json(0, "history", "a.dsk").GetProperty("versions").EnumerateArray()];
        Assert.Equal(["number", "time", "by", "changes"], Keys(versions[1]));
        Assert.Equal(["outside", "retrofs"], versions.Select(version => version.GetProperty("by").GetString()));
        Assert.Equal("deleted OLD.txt", versions[1].GetProperty("changes")[0].GetString());
        Assert.Matches(@"^1  [-\d]{10} [:\d]{8}  retrofs  deleted OLD.txt$", Lines(Run("history", "a.dsk").Expect())[1]);
        Assert.Equal(["undid version 1:", "  deleted OLD.txt"], Lines(Run("undo", "a.dsk").Expect()));
        Assert.Equal(first, Read("a.dsk"));
        Assert.Contains("a.dsk: nothing to undo", Refused("a.dsk", 1, "undo", "a.dsk"));
        Assert.Equal(["went to version 1:", "  deleted OLD.txt"], Lines(Run("undo", "a.dsk", "--to", "1").Expect()));
    }

    [Fact]
    public void Get_and_catalog_read_an_earlier_version()
    {
        Run("new", "a.dsk", "--format", Cpc, "--force").Expect();

        Run("get", "a.dsk", "--at", "0", "--to", "out").Expect();

        Assert.Equal(Ascii("OLD\n"), Read("out/OLD.txt"));
        Assert.Contains("OLD", Run("catalog", "a.dsk", "--at", "0").Expect().Text);
        Assert.Contains("a.dsk: it has no version 7", Refused("a.dsk", 1, "get", "a.dsk", "--at", "7"));
    }

    [Fact]
    public void Nothing_is_kept_by_reading_or_with_the_variable_at_0_or_after_forget()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "needs env");
        string[] Kept() => Directory.GetFiles(State.Path, "*", SearchOption.AllDirectories);

        Run("catalog", "a.dsk").Expect();
        Run("get", "a.dsk").Expect();
        Assert.Equal(0, Json(0, "history", "a.dsk").GetProperty("versions").GetArrayLength());
        RunProgram("env", "RETROFS_HISTORY=0", Executable, "lock", "a.dsk", "old.txt").Expect();
        Assert.Empty(Kept());
        Run("unlock", "a.dsk", "old.txt").Expect();
        Assert.NotEmpty(Kept());
        Run("history", "a.dsk", "--forget").Expect();

        Assert.Empty(Kept());
    }

    [Fact]
    public void The_syncs_of_a_save_reach_the_kernel()
    {
        Tool.Require("strace");
        Assert.SkipUnless(RunProgram("strace", "true").Status == 0, "this user may not trace");

        string trace = RunProgram("strace", "-fy", "-e", "trace=fsync,/^rename", Executable, "rm", "a.dsk", "old.txt").Errors;

        string folder = Path.GetFileName(Folder.Path);
        Assert.Matches($@"(?s)fsync\(\d+<[^>]*retrofs-copy>.*rename.*a\.dsk"".*fsync\(\d+<[^>]*/{folder}>", trace);
    }

    [Fact]
    public void A_limit_on_the_size_of_files_is_an_ordinary_failure()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs ulimit");
        byte[] before = Read("a.dsk");

        // The runtime keeps its own code in a file, unless it is told not to.
        string script = "trap '' XFSZ; ulimit -f 100; DOTNET_EnableWriteXorExecute=0 \"$0\" rm a.dsk old.txt";
        string errors = RunProgram("bash", "-c", script, Executable).Expect(1).Errors;

        Assert.Contains("a.dsk: cannot save the image", errors);
        Assert.Equal(before, Read("a.dsk"));
        Assert.Single(Directory.GetFiles(Folder.Path));
    }

    [Fact]
    public void Another_users_image_is_read_only_in_a_sticky_folder_and_elsewhere_an_emulator_is_still_found()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Environment.IsPrivilegedProcess, "needs to be another user");
        Tool.Require("setpriv");
        ToolResult AsOther(string script) =>
            RunProgram("setpriv", "--reuid=1234", "--regid=1234", "--clear-groups", "sh", "-c", script, Executable);
        RunProgram("sh", "-c", "chmod 1777 . && chmod 666 a.dsk && chown 1234 \"$0\"", State.Path).Expect();
        Assert.SkipUnless(AsOther("\"$0\" --version").Status == 0, "another user cannot run this build");

        Assert.Contains("only the image's owner", AsOther("\"$0\" rm a.dsk old.txt").Expect(1).Errors);
        RunProgram("chmod", "-t", ".").Expect();
        string errors = AsOther("exec 3<>a.dsk; \"$0\" rm a.dsk old.txt; exit $?").Expect().Errors;

        Assert.Contains("belonged to another user", errors);
        Assert.Contains("eject", errors);
    }

    [Fact]
    public void Commands_warn_when_an_emulator_has_the_disk_inserted()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "only Linux tells that a file is open for writing");
        string[][] commands = [["rm", "a.dsk", "old.txt"], ["undo", "a.dsk"], ["new", "a.dsk", "--format", Dos, "--force"]];
        foreach (string[] command in commands)
        {
            using FileStream inserted = File.Open(Folder["a.dsk"], FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            Assert.Contains("eject", Run(command).Expect().Errors);
        }
    }
}
