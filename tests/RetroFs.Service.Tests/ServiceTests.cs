using System.Diagnostics;
using System.Net.Sockets;
using System.Text.Json;

namespace RetroFs.Service.Tests;

public sealed class ServiceTests : IDisposable
{
    private const string A = """{ "Source": "a.dsk", "MountPoint": "a" }""", B = """{ "Source": "b.dsk", "MountPoint": "b" }""";

    private readonly Sandbox _box = Sandbox.ForMounting();

    public ServiceTests() => _box.NewDisk("a.dsk");

    public void Dispose() => _box.Dispose();

    [Fact]
    public void Edits_are_followed_and_neither_a_broken_one_nor_bad_entries_disturb_a_mount()
    {
        _box.NewDisk("b.dsk", "cpc-data");
        StartWith(A);
        // A scratch file lasts only as long as its mount.
        File.WriteAllText(_box["a/.DS_Store"], "same mount");

        File.WriteAllText(_box["mounts.json"], "{ broken");
        Sandbox.WaitFor(() => _box.Status().GetProperty("services")[0].Text("problem") is not null, "the complaint");
        File.Delete(_box["mounts.json"]);
        Configure(
            """{ "Source": "b.dsk", "MountPoint": "a" }""",
            """{ "Source": "b.dsk", "MountPoint": "a/inner" }""",
            """{ "Source": "b.dsk", "MountPoint": "c", "Colour": 1 }""",
            """{ "Source": "errors.txt", "MountPoint": "d" }""",
            A,
            A,
            B);
        Sandbox.WaitFor(() => _box.IsMounted("b"), "the added mount");

        JsonElement[] failed = [.. _box.Mounts().Where(mount => mount.Text("state") == "failed")];
        Assert.Equal(5, failed.Length);
        Assert.Equal(3, failed.Count(mount => mount.Text("reason")?.Contains("overlaps", StringComparison.Ordinal) == true));
        Assert.Null(_box.Status().GetProperty("services")[0].Text("problem"));
        File.WriteAllText(_box["mounts.json"], $"{{ \"Mounts\": [ {A} ] }}");
        Sandbox.WaitFor(() => !_box.IsMounted("b"), "the removed mount to go");
        Assert.Equal("same mount", File.ReadAllText(_box["a/.DS_Store"]));
    }

    [Fact]
    public void A_missing_image_is_mounted_when_it_appears_and_is_logged_once()
    {
        StartWith(B, A);
        Assert.Contains("b.dsk: no such file", _box.Run("status").Expect().Text);

        _box.NewDisk("b.dsk");

        Sandbox.WaitFor(() => _box.IsMounted("b"), "the late mount");
        Assert.Single(File.ReadAllLines(_box["errors.txt"]), line => line.Contains("no such file", StringComparison.Ordinal));
    }

    [Fact]
    public void A_changed_entry_is_mounted_anew()
    {
        StartWith(A);

        Configure("""{ "Source": "a.dsk", "MountPoint": "a", "ReadOnly": true, "View": "raw" }""");

        Sandbox.WaitFor(() => _box.Mounts() is [var mount] && mount.Text("view") == "raw", "the new view");
        Assert.Throws<IOException>(() => File.WriteAllText(_box["a/NO.txt"], "NO\n"));
    }

    [Fact]
    public void Unmount_holds_until_the_configuration_is_saved_but_an_outside_unmount_does_not()
    {
        Sandbox.RequireLinux();
        Process service = StartWith(A);

        _box.Shell("fusermount3 -uz a").Expect();
        Sandbox.WaitFor(() => _box.IsMounted("a"), "the mount to come back");
        Assert.Contains("the service mounts it again", _box.Run("unmount", "a.dsk").Expect().Errors);

        Assert.Equal("stopped", Assert.Single(_box.Mounts()).Text("state"));
        Assert.False(_box.IsMounted("a") || service.HasExited);
        Configure(A);
        Sandbox.WaitFor(() => _box.IsMounted("a"), "the mount after the save");
    }

    [Fact]
    public void Stopping_saves_open_files_and_unmounts()
    {
        Sandbox.RequireLinux();
        Process service = StartWith(A);

        _box.Shell($"exec >a/OPEN.txt; echo B; kill {service.Id}; while [ -e /proc/{service.Id} ]; do :; done");
        service.WaitForExit();

        Assert.Equal(0, service.ExitCode);
        Assert.False(_box.IsListed("a"));
        Assert.Empty(Directory.GetFiles(_box.Outside("run/retrofs")));
        Assert.Equal([0xC2, 0x8D], Judges.RealDos("read", _box["a.dsk"], "OPEN", "--payload").Expect().Output);
    }

    [Fact]
    public async Task Systemd_is_told_that_it_is_ready_once_its_mounts_answer()
    {
        Sandbox.RequireLinux();
        Configure(A);
        using var manager = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified);
        manager.Bind(new UnixDomainSocketEndPoint(_box.Variables["NOTIFY_SOCKET"] = _box["notify"]));
        byte[] message = new byte[100];

        // A service knows systemd by its parent's name.
        Task<ToolResult> service = Task.Run(() => _box.Shell("""
            cp "$(command -v sh)" systemd
            ./systemd -c '"$RETROFS" service run --config mounts.json &
                timeout 60 sh -c "until [ -e told ]; do sleep 0.05; done"; kill $!; wait $!'
            """));
        Sandbox.WaitFor(() => manager.Available > 0, "a notification");
        bool wasMounted = _box.IsMounted("a");
        File.WriteAllBytes(_box["told"], []);
        (await service).Expect();

        Assert.Equal("READY=1"u8.ToArray(), message[..manager.Receive(message)]);
        Assert.True(wasMounted);
    }

    [Fact]
    public void As_root_it_obeys_no_configuration_that_another_user_can_edit()
    {
        Sandbox.RequireRoot();
        Configure(A);
        _box.Shell("chown 65534 mounts.json").Expect();

        _box.Start("service", "run", "--config", "mounts.json");

        Sandbox.WaitFor(
            () => _box.Run("status").Text.Contains("another user can change it", StringComparison.Ordinal), "the refusal");
        Assert.Empty(_box.Mounts());
        _box.Shell("chown 0 mounts.json").Expect();
        Sandbox.WaitFor(() => _box.IsMounted("a"), "the mount");
    }

    [Fact]
    public void As_root_it_follows_no_path_through_another_users_folder_and_shows_its_mounts_to_nobody_else()
    {
        Sandbox.RequireRoot();
        Tool.Require("setpriv");
        _box.Shell("chmod 755 ..; mkdir theirs; ln -s ../a.dsk theirs; ln -s .. theirs/up; chown -hR 65534 theirs").Expect();

        StartWith(
            """{ "Source": "theirs/a.dsk", "MountPoint": "b" }""", """{ "Source": "a.dsk", "MountPoint": "theirs/up/c" }""", A);

        Assert.Equal(
            2, _box.Mounts().Count(mount => mount.Text("reason")?.Contains("another user", StringComparison.Ordinal) == true));
        Assert.False(Path.Exists(_box["b"]) || Path.Exists(_box["c"]));
        Assert.Contains("denied", _box.Shell("LC_ALL=C setpriv --reuid=65534 --regid=65534 --clear-groups ls a").Errors);
    }

    private Process StartWith(params string[] entries)
    {
        Configure(entries);
        Process service = _box.Start("service", "run", "--config", "mounts.json");
        Sandbox.WaitFor(() => _box.IsMounted("a"), "the first mount");
        return service;
    }

    private void Configure(params string[] entries)
    {
        File.WriteAllText(_box["mounts.new"], $"{{ \"Mounts\": [ {string.Join(", ", entries)} ] }}");
        File.Move(_box["mounts.new"], _box["mounts.json"], overwrite: true);
    }
}
