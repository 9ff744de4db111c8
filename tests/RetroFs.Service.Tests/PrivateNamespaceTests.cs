using System.Runtime.InteropServices;

namespace RetroFs.Service.Tests;

/// <summary>
/// What needs a mount table of its own: another user's view of /dev/fuse, dead mounts, and <c>unmount --all</c>.
/// </summary>
public sealed class PrivateNamespaceTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(65534)]
    public void A_user_mounts_runs_the_service_and_clears_up_after_a_killed_host(int user)
    {
        using Sandbox box = Sandbox.ForMounting();
        string image = box.NewDisk("a.dsk", "cpc-data");

        RunAs(
            box,
            user,
            "666",
            """
            wait_for() { n=0; until eval "$1"; do n=$((n + 1)); [ $n -lt 600 ]; sleep 0.1; done; }
            trap '$RETROFS unmount --all; [ -z "$service" ] || kill $service' EXIT
            $RETROFS unmount --all
            $RETROFS doctor

            $RETROFS mount a.dsk dead
            kill -9 $($RETROFS status --json | sed -n 's/.*"processId": \([0-9]*\).*/\1/p')
            wait_for '! ls dead 2>/dev/null'
            $RETROFS status | grep 'dead: its process has died'
            if $RETROFS doctor >doctor.txt; then exit 1; fi
            grep "retrofs unmount $PWD/dead" doctor.txt
            $RETROFS unmount dead
            ls dead

            echo '{ "Mounts": [ { "Source": "a.dsk", "MountPoint": "served" } ] }' >mounts.json
            $RETROFS service run --config mounts.json & service=$!
            $RETROFS mount a.dsk m
            printf KEPT >m/NOTE.TXT
            wait_for 'grep KEPT served/NOTE.TXT 2>/dev/null'
            $RETROFS unmount --all
            [ "$(grep -c "$PWD/" /proc/self/mounts)" = 0 ]
            """).Expect();

        Assert.Equal("KEPT"u8, Judges.CpmRead("cpcdata", image, "0:note.txt").AsSpan(0, 4));
    }

    [Fact]
    public void A_user_who_may_not_open_the_device_is_told_how_to_mend_it()
    {
        using Sandbox box = Sandbox.ForMounting();
        box.NewDisk("a.dsk");

        ToolResult result = RunAs(box, 65534, "600", "$RETROFS doctor || echo doctor $?; $RETROFS mount a.dsk m").Expect(4);

        Assert.Contains("doctor 4", result.Text);
        Assert.Contains("/dev/fuse", result.Errors);
    }

    private static ToolResult RunAs(Sandbox box, int user, string deviceMode, string script)
    {
        Sandbox.RequireRoot();
        Tool.Require("setpriv");
        Assert.SkipUnless(box.Shell("unshare -m true").Status == 0, "mount namespaces cannot be made here");
        string runtime = Path.GetFullPath(Path.Join(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));
        File.WriteAllText(box["script"], script);

        // The new table starts with copies of other tests' mounts, which would look dead once those end.
        // The program and its runtime may be in a folder that only root can enter, so both are bound into the sandbox.
        File.WriteAllText(
            box.Outside("enter"),
            $"""
            umount --all --lazy --no-canonicalize --types fuse.retrofs || true
            chown -R {user}:{user} ..
            cd ..; mkdir dev program runtime
            mount -t tmpfs none dev; mknod -m {deviceMode} dev/fuse c 10 229; mount --bind dev/fuse /dev/fuse
            mount --bind "$(dirname "$RETROFS")" program; mount --bind '{runtime}' runtime
            export RETROFS="$PWD/program/retrofs" DOTNET_ROOT="$PWD/runtime"
            unset DOTNET_ROOT_X64 DOTNET_ROOT_ARM64
            cd work; exec setpriv --reuid={user} --regid={user} --clear-groups sh -ex script
            """);
        return box.Shell("unshare -m --propagation private sh -e ../enter");
    }
}
