using RetroFs.Disks;

namespace RetroFs.Service.Tests;

public sealed class RootPathTests : IDisposable
{
    private readonly Sandbox _box;

    public RootPathTests()
    {
        Sandbox.RequireRoot();
        _box = new Sandbox();
        _box.Shell(
            """
            umask 022
            mkdir ours theirs; mkdir -m 775 group; mkdir -m 777 open; mkdir -m 1777 sticky
            for folder in *; do touch $folder/file $folder/their-file; chown 65534 $folder/their-file; done
            chown 65534 theirs
            ln -s ../theirs/file ours/out; ln -s ../sticky/file ours/safe; ln -s loop ours/loop
            ln -s ../ours sticky/planted; chown -h 65534 sticky/planted
            touch ours/open-file; chmod 666 ours/open-file
            """).Expect();
    }

    public void Dispose() => _box.Dispose();

    [Theory]
    [InlineData("ours/file", true, true)]
    [InlineData("ours/safe", true, true)]
    [InlineData("sticky/file", true, true)]
    [InlineData("ours/their-file", true, false)]
    [InlineData("ours/open-file", true, false)]
    [InlineData("ours/out", false, false)]
    [InlineData("ours/loop", false, false)]
    [InlineData("theirs", false, false)]
    [InlineData("theirs/file", false, false)]
    [InlineData("group/file", false, false)]
    [InlineData("open/file", false, false)]
    [InlineData("sticky/their-file", false, false)]
    [InlineData("sticky/planted/file", false, false)]
    [InlineData("sticky/missing", false, false)]
    public void Root_uses_only_what_no_other_user_can_redirect(string path, bool asImage, bool asConfiguration)
    {
        Assert.Equal(asImage, Passes(() => RootPaths.RequireFixed(_box[path])));
        Assert.Equal(asConfiguration, Passes(() => RootPaths.RequireOwnContent(_box[path])));
    }

    [Fact]
    public void A_folder_in_a_shared_place_is_claimed_before_it_is_trusted()
    {
        RootPaths.RequireFolder(_box["sticky/new"]);

        Assert.True(Directory.Exists(_box["sticky/new"]));
    }

    [Theory]
    [InlineData("theirs")]
    [InlineData("theirs/state")]
    [InlineData("sticky/planted")]
    public void Another_users_folder_or_link_is_never_taken_for_a_private_one(string path)
    {
        Assert.False(UserFolders.TryMakePrivate(_box[path]));
        Assert.False(Path.Exists(_box["theirs/state"]));
    }

    private static bool Passes(Action check)
    {
        try
        {
            check();
            return true;
        }
        catch (DiskException)
        {
            return false;
        }
    }
}
