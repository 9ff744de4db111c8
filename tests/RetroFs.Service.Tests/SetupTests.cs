using System.Xml.Linq;

namespace RetroFs.Service.Tests;

public class SetupTests
{
    [Fact]
    public void A_systemd_unit_quotes_what_systemd_would_expand()
    {
        string[] command = ["/my $apps/100%/retrofs", "--config", "/a \"b\"\\$HOME\nUser=root"];

        string[] lines = SystemdUnit.Text(command, new() { ["DOTNET_ROOT"] = "/dot net" }).Split('\n');

        Assert.Contains("""ExecStart="/my $apps/100%%/retrofs" "--config" "/a \"b\"\\$$HOME\x0aUser=root" """.TrimEnd(), lines);
        Assert.Contains("Environment=\"DOTNET_ROOT=/dot net\"", lines);
        Assert.Contains("Restart=on-failure", lines);
    }

    [Fact]
    public void A_launchd_agent_keeps_every_argument_whole()
    {
        string[] command = ["/Apps & <things>/retrofs", "service", "run", "--config", "/it's \"here\".json"];

        var plist = XDocument.Parse(LaunchdAgent.Text(command, []));

        Assert.Equal(command, plist.Descendants("array").Single().Elements("string").Select(word => word.Value));
    }

    [Fact]
    public void The_Windows_service_has_a_quoted_path_and_an_unprivileged_account()
    {
        string[] words = WindowsService.Definition([@"C:\Program Files\RetroFs\retrofs.exe", "--config", @"C:\a b\"]);

        Assert.Equal(
            "\"C:\\Program Files\\RetroFs\\retrofs.exe\" \"--config\" \"C:\\a b\\\\\"",
            words[Array.IndexOf(words, "binPath=") + 1]);
        Assert.Equal(@"NT SERVICE\RetroFs", words[Array.IndexOf(words, "obj=") + 1]);
    }

    [Fact]
    public void Install_writes_and_starts_the_unit_and_uninstall_keeps_the_configuration()
    {
        Sandbox.RequireLinux();
        using Sandbox box = WithSystemctl("[ $1 = --user ] && shift && echo \"$*\" >>calls");
        string unit = box.Outside("config/systemd/user/retrofs.service");
        string configuration = box.Outside("config/retrofs/retrofs.json");

        Assert.Contains(configuration, box.Run("service", "install").Expect().Text);
        Assert.Contains(
            $"ExecStart=\"{Sandbox.Program}\" \"service\" \"run\" \"--config\" \"{configuration}\"", File.ReadAllLines(unit));
        File.WriteAllText(configuration, "mine");
        box.Run("service", "install").Expect();
        box.Run("service", "uninstall").Expect();

        Assert.False(File.Exists(unit));
        Assert.Equal("mine", File.ReadAllText(configuration));
        Assert.Equal(
            ["daemon-reload", "enable retrofs.service", "restart retrofs.service", "disable --now retrofs.service"],
            File.ReadAllLines(box["calls"]).Distinct());
        Assert.Contains("not installed", box.Run("service", "uninstall").Expect().Text);
    }

    [Fact]
    public void Install_passes_on_the_FUSE_library()
    {
        Sandbox.RequireLinux();
        using Sandbox box = WithSystemctl("true");
        box.Variables["RETROFS_FUSE_LIBRARY"] = "/opt/fuse/libfuse3.so.3";

        box.Run("service", "install").Expect();

        Assert.Contains(
            "\"RETROFS_FUSE_LIBRARY=/opt/fuse/libfuse3.so.3\"",
            File.ReadAllText(box.Outside("config/systemd/user/retrofs.service")));
    }

    [Fact]
    public void Install_passes_on_why_systemd_refused()
    {
        Sandbox.RequireLinux();
        using Sandbox box = WithSystemctl("echo 'Failed to connect to bus' >&2; exit 1");

        Assert.Contains("Failed to connect to bus", box.Run("service", "install").Expect(1).Errors);
    }

    private static Sandbox WithSystemctl(string script)
    {
        var box = new Sandbox();
        File.WriteAllText(box["script"], $"#!/bin/sh\n{script}\n");
        box.Shell("install -m 755 script systemctl").Expect();
        box.Variables["PATH"] = $"{box.Work}:{Environment.GetEnvironmentVariable("PATH")}";
        return box;
    }
}
