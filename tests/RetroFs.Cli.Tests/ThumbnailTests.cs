using RetroFs.Cli.Commands;
using RetroFs.Pictures.Apple;
using RetroFs.Pictures.Cpc;
using RetroFs.Pictures.Files;

namespace RetroFs.Cli.Tests;

public sealed class ThumbnailTests : CommandTest
{
    private static readonly AppleScreen AppleTitle = AppleScreen.From(DemoPicture.ForApple());

    [Fact]
    public void It_writes_the_title_screen_over_an_empty_file_or_an_older_picture()
    {
        var cpcTitle = CpcScreen.From(DemoPicture.ForCpc());
        Disk("a.woz", Dos, ("code.bin", Noise.Of(8192)), ("pic.bin", AppleTitle.Data.ToArray()));
        Disk("c.dsk", Cpc, ("pic@C000.scr", cpcTitle.Data.ToArray()));
        Folder.Write("out.png", []);

        Assert.Empty(Run("thumbnail", "a.woz", "out.png").Expect().Output);
        Assert.True(AppleTitle.Shows(PictureFile.Decode(Read("out.png"))));
        Run("thumbnail", "c.dsk", "out.png").Expect();
        Assert.True(cpcTitle.Shows(PictureFile.Decode(Read("out.png"))));
    }

    [Fact]
    public void A_disk_without_a_picture_fails_and_writes_nothing()
    {
        Disk("a.dsk", Dos, ("code.bin", Noise.Of(8192)));
        Folder.Write("junk.dsk", [1, 2, 3]);

        Assert.Contains("a.dsk: the disk has no picture", Run("thumbnail", "a.dsk", "out.png").Expect(1).Errors);
        Run("thumbnail", "junk.dsk", "out.png").Expect(3);
        Assert.False(File.Exists(Folder["out.png"]));
    }

    [Theory]
    [InlineData("a.dsk")]
    [InlineData("b.dsk")]
    public void It_never_writes_over_a_disk(string output)
    {
        Disk("a.dsk", Dos, ("pic.bin", AppleTitle.Data.ToArray()));
        Disk("b.dsk", Cpc);

        Assert.Contains($"{output}: the file exists and is not a PNG", Refused(output, 1, "thumbnail", "a.dsk", output));
    }
}
