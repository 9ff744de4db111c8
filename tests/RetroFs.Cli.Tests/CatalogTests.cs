using System.Text.Json;

namespace RetroFs.Cli.Tests;

public sealed class CatalogTests : CommandTest
{
    [Fact]
    public void The_table_of_a_DOS_disk_gives_both_names_and_the_free_space()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Noise.Of(5000)), ("notes.txt", Ascii("HI\n")));
        Run("lock", "a.dsk", "game").Expect();

        Assert.Equal(
            [
                "a.dsk: DOS 3.3, volume 254 (do, 35 tracks)",
                "Type Sec Bytes Load Name   Host name",
                "*B    21  5000 0803 GAME   GAME@0803.bin",
                " T     2     3      NOTES  NOTES.txt",
                "2 files, 1 locked (*), 505 sectors free",
            ],
            Lines(Run("catalog", "a.dsk").Expect()));
    }

    [Fact]
    public void The_table_of_a_CPC_disc_counts_in_K_and_can_keep_to_one_user()
    {
        Disk("c.dsk", Cpc, ("game@4000,4010.bin", Noise.Of(2000)), ("user3/a.txt", Ascii("HI\r\n")));

        Assert.Equal(
            [
                "Type      K Bytes Load Exec Name      Host name",
                " binary   3  2128 4000 4010 GAME.BIN  GAME.BIN",
                " plain    1     4           A.TXT     user3/A.TXT",
                "2 files, 174K free",
            ],
            Lines(Run("catalog", "c.dsk").Expect())[1..]);
        Assert.DoesNotContain("GAME", Run("catalog", "c.dsk", "--user", "3").Expect().Text);
    }

    [Fact]
    public void The_JSON_of_a_catalog_keeps_its_shape()
    {
        Disk("a.dsk", Dos, ("game@0803.bin", Noise.Of(300)), ("old.txt", Ascii("HI\n")));
        Run("rm", "a.dsk", "old.txt").Expect();

        Assert.Equal(
            """
            {"images":[
            {"path":"a.dsk","container":"do","format":"dos33","volume":254,"label":null,"tracks":35,"error":null,
            "unitBytes":256,"totalUnits":560,"freeUnits":525,"part":1,"parts":1,"otherSystems":[],"folders":[],
            "files":[{"name":"GAME","nameHex":"C7C1CDC5","hostName":"GAME@0803.bin","user":0,"type":"B","locked":false,
            "hidden":false,"units":3,"bytes":300,"load":2051,"exec":null,"damage":null,
            "aux":null,"resourceBytes":null,"modified":null}],
            "deleted":[{"name":"OLD","nameHex":"CFCCC4","hostName":"OLD.txt","user":0,"type":"T","locked":false,
            "hidden":false,"units":2,"bytes":3,"load":null,"exec":null,"damage":null,
            "aux":null,"resourceBytes":null,"modified":null,"concealed":false,"recoverable":true,"obstacle":null}]}
            ],"summary":{"read":1,"unsupported":0,"failed":0,"files":1}}
            """.ReplaceLineEndings(""),
            Run("catalog", "a.dsk", "--json", "--deleted").Expect().Text.ReplaceLineEndings(""));
    }

    [Theory]
    [InlineData("catalog")]
    [InlineData("verify")]
    public void An_image_that_fails_has_the_same_JSON_keys_as_one_that_is_read(string command)
    {
        Disk("a.dsk", Cpc);
        Folder.Write("junk.dsk", Noise.Of(1000));

        JsonElement[] images = [.. Json(1, command, "junk.dsk", "a.dsk", "gone.dsk").GetProperty("images").EnumerateArray()];

        Assert.All(images, image => Assert.Equal(Keys(images[1]), Keys(image)));
        Assert.Equal("unsupported", images[0].GetProperty("error").GetProperty("code").GetString());
        Assert.Equal("not-found", images[2].GetProperty("error").GetProperty("code").GetString());
    }

    [Fact]
    public void The_classic_catalog_is_what_DOS_prints()
    {
        string image = Disk("a.dsk", Dos, ("game@0803.bin", Noise.Of(5000)), ("notes.txt", Ascii("HI\n")));

        Assert.Equal(Printed(Judges.RealDos("catalog", image).Expect()), Printed(Run("catalog", "--classic", image).Expect()));

        static IEnumerable<string> Printed(ToolResult result) =>
            Lines(result).Select(line => line.TrimEnd()).Where(line => line != "");
    }

    [Fact]
    public void The_records_are_those_of_the_firmware()
    {
        Disk("c.dsk", Cpc, ("b.txt", Ascii("HI")), ("user2/a.txt", Ascii("HI")));

        byte[] records = Run("catalog", "--records", "--user", "2", "c.dsk").Expect().Output;

        Assert.Equal([0xFF, .. "A       TXT"u8, 1, 0, 0], records[..15]);
    }

    [Fact]
    public void A_catalog_behind_a_decoy_is_read_from_where_the_user_says()
    {
        Disk("a.dsk", Dos, ("secret.txt", Ascii("HI\n")));
        Patch("a.dsk", Vtoc + 2, 14);

        Assert.DoesNotContain("SECRET", Run("catalog", "a.dsk").Expect().Text);
        Assert.Contains("SECRET.txt", Run("catalog", "a.dsk", "--catalog", "17,15").Expect().Text);
    }

    [Fact]
    public void The_catalog_and_the_check_of_a_hybrid_tell_of_its_other_half()
    {
        const int Block2 = 11 * SectorSize;
        Disk("a.dsk", Dos);
        Assert.DoesNotContain("--system", Run("catalog", "a.dsk", "--part", "1").Expect().Text);
        Patch("a.dsk", Block2, [0, 0, 6, 0, 0, 0, 1, (byte)'P', 0, 0, 0, 0, 0, 0, 0x18, 1]);

        Assert.Contains("also holds Pascal; --system pascal", Run("catalog", "a.dsk").Expect().Text);
        Assert.Contains("also holds Pascal; --system pascal", Run("verify", "a.dsk").Text);
        Assert.Equal("pascal", Json(0, "catalog", "a.dsk").GetProperty("images")[0].GetProperty("otherSystems")[0].GetString());
    }

    [Theory]
    [InlineData("a.dsk --user 3", "has no users")]
    [InlineData("a.dsk --records", "is for AMSDOS")]
    [InlineData("a.dsk --json --classic", "only one of")]
    [InlineData("a.dsk --user 16", "from 0 to 15")]
    [InlineData("c.dsk --catalog 17,15", "is for DOS 3.3")]
    [InlineData("c.dsk --order dos", "leave out --order")]
    [InlineData("a.dsk --part 2", "has no part 2")]
    [InlineData("c.dsk --part 0", "from 1 to")]
    [InlineData("c.dsk --system pascal", "has no Pascal volume")]
    [InlineData(". --records", "takes one image")]
    public void Options_that_do_not_suit_are_wrong_usage(string arguments, string message)
    {
        Disk("a.dsk", Dos);
        Disk("c.dsk", Cpc);

        Assert.Contains(message, Run(["catalog", .. arguments.Split(' ')]).Expect(2).Errors);
    }

    [Theory]
    [InlineData("get c.dsk --order dos")]
    [InlineData("rm c.dsk a.txt --part 2")]
    [InlineData("rm c.dsk a.txt --catalog 17,15")]
    public void Every_command_refuses_an_override_that_would_do_nothing(string arguments)
    {
        Disk("c.dsk", Cpc, ("a.txt", [65]));

        Assert.Contains("c.dsk: ", Refused("c.dsk", 2, arguments.Split(' ')));
    }

    [Fact]
    public void A_wide_catalog_fills_80_columns_from_top_to_bottom()
    {
        (string, byte[])[] files = [.. "ABCDEFG".Select(letter => ($"{letter}.txt", Ascii("X")))];
        Disk("a.dsk", Dos, files[..3]);
        Disk("c.dsk", Cpc, files);

        Assert.Equal([" T 002 A".PadRight(40) + " T 002 C", " T 002 B"], Lines(Run("catalog", "--wide", "a.dsk"))[3..]);
        Assert.Equal(
            [
                "A       .TXT   1K   C       .TXT   1K   E       .TXT   1K   G       .TXT   1K",
                "B       .TXT   1K   D       .TXT   1K   F       .TXT   1K",
            ],
            Lines(Run("catalog", "--wide", "c.dsk"))[3..^2]);
    }

    [Theory]
    [InlineData("catalog --deleted")]
    [InlineData("catalog --classic")]
    [InlineData("catalog --json")]
    [InlineData("verify --map")]
    [InlineData("verify --json")]
    public void Control_characters_in_names_and_paths_are_never_printed(string command)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows allows no such paths");
        Disk("in/a\e[2J\u009B.dsk", Dos, ("a%1B[2J%07%0D.txt", Ascii("HI\n")), ("b%1B.txt", Ascii("HI\n")));
        Run("rm", "in/a\e[2J\u009B.dsk", "b%1B.txt").Expect();
        Patch("in/a\e[2J\u009B.dsk", FirstEntry + EntrySize - 2, 9);
        Folder.Write("in/junk\e[2J\n.dsk", Noise.Of(100));

        ToolResult result = Run([.. command.Split(' '), "in"]).Expect();

        Assert.Contains("[2J", result.Text);
        Assert.Single(result.Errors.TrimEnd().Split('\n'));
        Assert.DoesNotContain(result.Text + result.Errors, character => char.IsControl(character) && character != '\n');
    }

    [Theory]
    [InlineData(@"\033", false)]
    [InlineData(" ", true)]
    public void On_a_terminal_the_classic_catalog_pauses_until_a_key_and_Esc_ends_it(string key, bool goesOn)
    {
        Disk("a.dsk", Dos, [.. Enumerable.Range(10, 30).Select(number => ($"f{number}.txt", Ascii("HI\n")))]);

        string screen = RunOnTerminal("catalog --classic a.dsk", key: key);

        Assert.Equal(22, screen.AsSpan(0, screen.IndexOf("any key", StringComparison.Ordinal)).Count('\n'));
        Assert.Equal(goesOn, screen.Contains("F39", StringComparison.Ordinal));
    }

    [Fact]
    public void Colour_appears_only_on_a_terminal_and_not_with_NO_COLOR()
    {
        Disk("a.dsk", Dos);

        Assert.Contains("\e[1ma.dsk", RunOnTerminal("catalog a.dsk", "NO_COLOR="));
        Assert.DoesNotMatch("\e\\[[0-9]+m", RunOnTerminal("catalog a.dsk", "NO_COLOR=1"));
    }

    [Fact]
    public void A_row_that_is_too_long_is_broken_on_a_terminal_and_whole_in_a_pipe()
    {
        string name = new('N', 30);
        Disk("a.dsk", Dos, ($"{name}@0803.bin", [1]));

        Assert.Contains($"{name}  {name}@0803.bin", Run("catalog", "a.dsk").Text);
        Assert.Matches($"{name}\r\n {{1,41}}{name}@0803.bin\r\n", RunOnTerminal("catalog a.dsk", "NO_COLOR=1"));
    }
}
