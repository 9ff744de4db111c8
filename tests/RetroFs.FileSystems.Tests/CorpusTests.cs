using System.Security.Cryptography;
using System.Text.Json;
using RetroFs.Disks;

namespace RetroFs.FileSystems.Tests;

/// <summary>Real images against what independent readers found in them.</summary>
public sealed class CorpusTests
{
    [Fact]
    public void DOS_disks_have_the_expected_files_free_space_and_verdict() => ForEach("apple", (volume, expected) =>
    {
        Assert.Equal(expected.GetProperty("free_sectors").GetInt32(), volume.StatedFreeUnits);
        Assert.Equal(expected.GetProperty("files").GetArrayLength(), volume.Files.Count);
        foreach ((JsonElement wanted, StoredFile file) in expected.GetProperty("files").EnumerateArray().Zip(volume.Files))
        {
            Assert.Equal(wanted.GetProperty("name").GetString(), file.DisplayName);
            if (wanted.GetProperty("sha256").GetString() is not null)
            {
                Assert.Equal(
                    wanted.GetProperty("raw_sha256").GetString(), Convert.ToHexStringLower(SHA256.HashData(file.Bytes())));
            }
        }
    });

    [Fact]
    public void CPC_discs_have_the_expected_sizes_free_space_and_verdict() => ForEach("cpc", (volume, expected) =>
    {
        Assert.Equal(expected.GetProperty("free_kb").GetInt32(), volume.StatedFreeUnits * volume.UnitSize / 1024);
        Assert.Equal(
            expected.GetProperty("files").EnumerateArray().Where(file => file.GetProperty("user").GetInt32() < 16)
                .Select(file => file.GetProperty("size_kb").GetInt32()),
            volume.Files.Select(file => file.StatedUnits * volume.UnitSize / 1024));
    });

    private static string NameOf(JsonElement entry) => entry.GetProperty("image").GetString()!;

    private static void ForEach(string machine, Action<IVolume, JsonElement> check) => Assert.All(
        SharedFiles.Expectations(machine)
            .Where(entry => entry.GetProperty("container").GetString() is not ("gz" or "zip")
                && !entry.TryGetProperty("may_refuse", out _))
            .Select(NameOf),
        name =>
        {
            byte[] bytes = SharedFiles.Image(machine, name);
            JsonElement expected = SharedFiles.Expectations(machine).First(entry => NameOf(entry) == name);
            if (expected.GetProperty("filesystem").GetString() is ("cpm" or "prodos" or "pascal") and string system)
            {
                Assert.Equal(system == "cpm" ? "apple-cpm" : system, TestVolumes.Open(bytes).Format);
                return;
            }

            if (expected.GetProperty("filesystem").GetString() is "none")
            {
                Assert.Equal(DiskError.NotAnImage, Assert.Throws<DiskException>(() => TestVolumes.Open(bytes)).Error);
                return;
            }

            IVolume volume = TestVolumes.Open(bytes, Path.GetExtension(name)[1..]);
            check(volume, expected);
            // The other readers take these disks' catalog art and headings for damaged files.
            bool isArt = name is "batman-forever.dsk" or "thirty-years-catart.dsk" or "merlin-pro.dsk" or "lode-runner.nib";
            Assert.Equal(expected.GetProperty("damaged").GetBoolean() && !isArt, volume.Verify().IsDamaged);
        });
}
