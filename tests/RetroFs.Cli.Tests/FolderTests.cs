using System.IO.Compression;
using System.Text.Json;

namespace RetroFs.Cli.Tests;

public sealed class FolderTests : CommandTest
{
    [Fact]
    public void Many_images_come_in_the_order_of_their_names_and_end_with_a_summary()
    {
        byte[][] disks =
            [File.ReadAllBytes(Disk("a.dsk", Dos, ("a.txt", [65]))), File.ReadAllBytes(Disk("c.dsk", Cpc, ("a.txt", [65])))];
        string[] names = [.. Enumerable.Range(100, 300).Select(number => Path.Join("in", $"{number / 50}", $"{number}.dsk"))];
        foreach ((int index, string name) in names.Index().Reverse())
        {
            Folder.Write(name, disks[index % 2]);
        }

        JsonElement images = Json(0, "catalog", "in").GetProperty("images");
        string[] verdicts = Lines(Run("verify", "in").Expect());

        Assert.Equal(names, images.EnumerateArray().Select(image => image.GetProperty("path").GetString()));
        Assert.Equal(names, verdicts[..^2].Select(line => line.Split(':')[0]));
        Assert.Equal("300 images: 300 sound, 0 with oddities, 0 damaged", verdicts[^1]);
        Assert.Equal("300 images with 300 files", Lines(Run("catalog", "in").Expect())[^1]);
    }

    [Theory]
    [InlineData("in", 0)]
    [InlineData("in/a.dsk in/junk.dsk", 3)]
    [InlineData("in/junk.dsk in/gone.dsk in/a.dsk", 1)]
    [InlineData("in/junk.dsk damaged.dsk", 1)]
    [InlineData("empty", 3)]
    public void An_unsupported_image_counts_only_if_it_was_named_and_a_failure_counts_more(string arguments, int status)
    {
        Disk("in/a.dsk", Dos, ("a.txt", [65]));
        Folder.Write("in/junk.dsk", Noise.Of(1000));
        Folder.Write("empty/readme.txt", [65]);
        Folder.Write("damaged.dsk", Read("in/a.dsk"));
        Patch("damaged.dsk", FirstEntry, 99);

        Assert.NotEmpty(Run(["verify", .. arguments.Split(' ')]).Expect(status).Errors);
    }

    [Fact]
    public void A_zip_of_several_images_is_listed_like_a_folder()
    {
        Disk("in/a.dsk", Dos);
        Disk("in/b.dsk", Cpc);
        Folder.Write("in/c.dsk", Noise.Of(1000));
        ZipFile.CreateFromDirectory(Folder["in"], Folder["all.zip"]);

        string[] lines = Lines(Run("catalog", "--classic", "all.zip").Expect());

        Assert.Contains($"{Path.Join("all.zip", "b.dsk")}:", lines);
        Assert.Equal("2 images with 0 files; 1 not supported", lines[^1]);
        Assert.Contains("several images", Run("convert", "all.zip", "x.woz").Expect(2).Errors);
    }

    [Fact]
    public void A_pattern_that_the_shell_left_alone_is_expanded()
    {
        Disk("in/a.dsk", Dos);
        Disk("in/b.dsk", Dos);
        Disk("in/c.woz", Dos);

        Assert.Equal(2, Json(0, "catalog", "in/*.dsk").GetProperty("images").GetArrayLength());
    }

    [Fact]
    public void A_reader_that_leaves_early_ends_the_listing_quietly()
    {
        Tool.Require("head");
        string image = Disk("a.dsk", Dos, [.. Enumerable.Range(0, 50).Select(number => ($"f{number}.txt", Ascii("HI\n")))]);

        ToolResult result =
            RunProgram("sh", ["-c", "\"$0\" catalog \"$@\" | head -1", Executable, .. Enumerable.Repeat(image, 500)]);

        Assert.Equal((1, ""), (Lines(result).Length, result.Errors));
    }
}
