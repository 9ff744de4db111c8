using System.Security.Cryptography;
using System.Text.Json;

namespace RetroFs.Cli.Tests;

/// <summary>Real images from copy-protected disks and from MAME.</summary>
public sealed class OriginalsTests : CommandTest
{
    [Fact]
    public void Protected_originals_convert_to_disks_with_the_files_of_their_unprotected_copies()
    {
        foreach (JsonElement entry in SharedFiles.Expectations("protected"))
        {
            string name = entry.GetProperty("image").GetString()!;
            Folder.Write(name, SharedFiles.Image("protected", name));
            Assert.Contains("field marks", Refused(name, 1, "convert", name, $"{name}.dsk"));

            Run("convert", name, $"{name}.dsk", "--lossy").Expect();
            Run("get", $"{name}.dsk", "--view", "raw", "--to", $"{name}.files").Expect();

            Assert.All(entry.GetProperty("files").EnumerateObject(), file => Assert.StartsWith(
                file.Value.GetString()!, Convert.ToHexStringLower(SHA256.HashData(Read($"{name}.files/{file.Name}")))));
        }
    }

    [Fact]
    public void Real_DOS_reads_a_WOZ_that_MAME_saved_to_and_that_was_then_filled()
    {
        Folder.Write("a.woz", SharedFiles.Image("emulators", "mame-saved.woz"));
        Run("get", "a.woz", "NEW").Expect();
        Folder.Write("one.bin", Noise.Of(61000, 1));
        Folder.Write("two.bin", Noise.Of(61000, 2));

        Run("put", "a.woz", "one.bin", "two.bin").Expect();

        Assert.Equal(Read("NEW.bas"), Judges.RealDos("read", Folder["a.woz"], "NEW", "--payload").Expect().Output);
        Assert.Equal(Read("two.bin"), Judges.RealDos("read", Folder["a.woz"], "TWO", "--payload").Expect().Output);
    }
}
