using System.Buffers.Binary;

namespace RetroFs.Cli.Tests;

public sealed class WrappedFileTests : CommandTest
{
    [Theory]
    [InlineData("a.dsk", Dos)]
    [InlineData("a.woz", Dos)]
    [InlineData("a.dsk", Cpc)]
    public void An_image_behind_a_MacBinary_header_is_read_but_not_written(string name, string format)
    {
        Disk(name, format, ("NOTES.txt", Ascii("HI\r\n")));
        byte[] header = new byte[128], image = Read(name);
        "\0\u0004Game"u8.CopyTo(header);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(83), image.Length);
        BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(87), 300);
        Folder.Write($"mac-{name}", [.. header, .. image, .. Noise.Of(384)]);

        Run("get", name, "--to", "plain").Expect();
        Run("get", $"mac-{name}", "--to", "mac").Expect();

        string file = Assert.Single(HostNames($"mac-{name}"));
        Assert.Equal(Read($"plain/{file}"), Read($"mac/{file}"));
        Assert.Contains("read-only", Refused($"mac-{name}", 1, "rm", $"mac-{name}", file));
    }

    [Fact]
    public void An_image_that_only_starts_like_MacBinary_stays_writable()
    {
        Disk("a.dsk", Dos, ("NOTES.txt", Ascii("HI\n")));
        Patch("a.dsk", 0, Ascii("\0\u0004Game"));

        Run("rm", "a.dsk", "NOTES").Expect();

        Assert.Empty(HostNames("a.dsk"));
    }

    [Fact]
    public void A_flux_image_past_the_size_limit_is_still_named()
    {
        using (FileStream file = File.Create(Folder["big.img"]))
        {
            file.Write("SCP"u8);
            file.SetLength(100 << 20);
        }

        Assert.Contains("an SCP flux image", Run("catalog", "big.img").Expect(3).Errors);
    }
}
