using System.Text.Json;

namespace RetroFs.Cli.Tests;

public sealed class VerifyTests : CommandTest
{
    [Fact]
    public void A_sound_disk_takes_one_line()
    {
        Disk("a.woz", Dos, ("game.bin", Noise.Of(5000)));

        Assert.Equal(["a.woz: sound (DOS 3.3, 1 file)"], Lines(Run("verify", "a.woz").Expect()));
    }

    [Fact]
    public void A_wrong_sector_count_is_an_oddity_and_no_failure()
    {
        Disk("a.dsk", Dos, ("game.bin", Noise.Of(5000)));
        Patch("a.dsk", FirstEntry + EntrySize - 2, 99);

        string[] lines = Lines(Run("verify", "a.dsk").Expect());

        Assert.StartsWith("a.dsk: sound, with oddities", lines[0]);
        Assert.StartsWith("  oddity: GAME: ", lines[1]);
    }

    [Fact]
    public void Damage_fails_and_names_the_file_the_track_and_the_sector()
    {
        Disk("a.dsk", Dos, ("game.bin", Noise.Of(5000)));
        byte[] image = Read("a.dsk");
        int list = ((image[FirstEntry] * 16) + image[FirstEntry + 1]) * SectorSize;
        Patch("a.dsk", list + 14, 99, 7);

        Assert.Matches("damage: GAME: .*track 99, sector 7", Run("verify", "a.dsk").Expect(1).Text);
        JsonElement report = Json(1, "verify", "a.dsk"), disk = report.GetProperty("images")[0];
        JsonElement finding = disk.GetProperty("findings").EnumerateArray()
            .First(finding => finding.GetProperty("severity").GetString() == "damage");
        Assert.Equal(
            ["path", "container", "format", "volume", "label", "tracks", "error", "result", "findings", "map"], Keys(disk));
        Assert.Equal("damaged", disk.GetProperty("result").GetString());
        Assert.Equal(["severity", "code", "message", "track", "side", "sector", "file"], Keys(finding));
        Assert.Equal(
            """{"name":"GAME","nameHex":"C7C1CDC5","hostName":"GAME.bin.raw","user":0}""",
            finding.GetProperty("file").GetRawText());
        Assert.Equal(
            """{"read":1,"unsupported":0,"failed":0,"files":1,"sound":0,"odd":0,"damaged":1}""",
            report.GetProperty("summary").GetRawText());
    }

    [Fact]
    public void The_map_shows_each_use_by_its_own_symbol()
    {
        Disk("a.dsk", Dos, ("game.bin", Noise.Of(100)));

        string[] lines = Lines(Run("verify", "--map", "a.dsk").Expect());
        JsonElement map = Json(0, "verify", "--map", "a.dsk").GetProperty("images")[0].GetProperty("map");

        Assert.Equal(" Track 0     5     10    15    20    25    30", lines[2]);
        Assert.Equal("    15 S.... ..... ..... ..C#. ..... ..... .....", lines[18]);
        Assert.Equal("  S system  C catalog  # file  . free  ? unowned  X bad", lines[^1]);
        Assert.Equal((35, "..............##"), (map.GetArrayLength(), map[18].GetString()));
    }

    [Fact]
    public void The_map_of_eighty_tracks_fits_eighty_columns()
    {
        byte[] small = File.ReadAllBytes(Disk("a.do", Dos));
        Folder.Write("a.do", [.. small, .. new byte[45 * 16 * SectorSize]]);
        Patch("a.do", Vtoc + 0x34, 80);

        string[] lines = Lines(Run("verify", "--map", "a.do"));

        Assert.Contains(" Track 40    45    50    55    60    65    70    75", lines);
        Assert.All(lines.SkipWhile(line => line != ""), line => Assert.InRange(line.Length, 0, 80));
    }
}
