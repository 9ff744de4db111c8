using System.Text;
using System.Text.RegularExpressions;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Amsdos;
using RetroFs.Vfs;

namespace RetroFs.Basic.Tests;

public sealed partial class CorpusTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("applesoft")]
    [InlineData("integer")]
    [InlineData("locomotive")]
    public void Nearly_all_real_programs_without_attached_data_are_listed(string dialect)
    {
        List<Program> programs = [.. Programs().Where(program => program.Dialect == dialect && HasNothingAttached(program))];
        Program[] unlisted = [.. programs.Where(program => RoundTripTests.Named(dialect).List(program.Tokens) is null)];

        output.WriteLine(
            $"{dialect}: {programs.Count - unlisted.Length} of {programs.Count}; not: "
            + string.Join(", ", unlisted.Select(program => program.Name)));
        Assert.InRange(unlisted.Length * 100.0 / programs.Count, 0, 5);
    }

    // LIST adds some spaces that we leave out, where the line reads back the same without them.
    [Fact]
    public void Locomotive_listings_are_the_ROMs_own_but_for_spacing() =>
        Assert.All(Directory.GetFiles(SharedFiles.Find("corpus/cpc/listings")), path =>
        {
            Program program =
                Programs().First(program => program.Name.Replace(".dsk--", "--") == Path.GetFileNameWithoutExtension(path));
            string? listing = Dialects.Locomotive.List(program.Tokens);

            // LATIS hides its protection behind a line of false length.
            Assert.Equal(
                program.Name.Contains("LATIS") ? null : Encoding.Latin1.GetString(File.ReadAllBytes(path)).Replace(" ", ""),
                listing is null ? null : Encoding.Latin1.GetString(CpcText.Encode(listing)).Replace(" ", ""));
        });

    [Fact]
    public void Apple_listings_are_CiderPress_s_but_for_spacing() =>
        Assert.All(Directory.GetFiles(SharedFiles.Find("corpus/apple/listings")), path =>
        {
            Program program =
                Programs().First(program => program.Name.Replace(' ', '_') == Path.GetFileNameWithoutExtension(path));
            string? listing = RoundTripTests.Named(program.Dialect).List(program.Tokens);

            // Three have data attached. APPLE-TREK ends in remarks of machine code, which the reference does not spell.
            Assert.Equal(
                program.Name.Split("--")[1] is "RENUMBER" or "APPLEVISION" or "CREDITS" ? null : Compared(File.ReadAllText(path)),
                listing is null ? null : Compared(listing.Replace("{$A2}", "\"")));

            static string Compared(string text) => Spacing().Replace(text, "").Split("19900REM")[0];
        });

    // The reference breaks the line at a CR inside it, and shows neither a constant's stale digit nor a line's braces.
    [GeneratedRegex(@"[ \n\u240D]|\{\$B\d\}|\{(?=\d+\})|(?<=\{\d+)\}")]
    private static partial Regex Spacing();

    /// <summary>Whether the lines run cleanly to the end, with no more after it than padding and one spare byte.</summary>
    private static bool HasNothingAttached(Program program)
    {
        ReadOnlySpan<byte> rest = program.Tokens;
        while (rest.Length > 3 && program.Dialect switch
        {
            "applesoft" => rest[1] == 0 ? 0 : rest[4..].IndexOf((byte)0) + 5,
            "integer" => rest[0],
            _ => rest[0] | rest[1] << 8,
        } is > 3 and int length && length <= rest.Length && rest[length - 1] == (program.Dialect == "integer" ? 1 : 0))
        {
            rest = rest[length..];
        }

        return rest.Length < program.Tokens.Length && rest.TrimEnd((byte)0).Length <= (program.Dialect == "integer" ? 0 : 3);
    }

    private static List<Program> Programs()
    {
        List<Program> programs = [];
        foreach (string image in ImageScan.FindFiles(SharedFiles.Find("corpus"), error => throw error))
        {
            ImageScan.Read(image, new ViewOptions(), (_, catalog) =>
            {
                Finding[] faults = [.. catalog.Volume.Verify()
                    .Findings.Where(finding => finding.Code.StartsWith("unreadable", StringComparison.Ordinal))];
                programs.AddRange(catalog.Files
                    .Where(file => file.File.Damage is null && !faults.Any(fault => fault.File == file.File))
                    .Select(file => ProgramIn(file, $"{Path.GetFileName(image)}--{file.File.DisplayName}")).OfType<Program>());
            }, (_, _) => { });
        }

        return programs;
    }

    private static Program? ProgramIn(ListedFile file, string name)
    {
        byte[] bytes = new byte[file.File.Length];
        file.File.Read(0, bytes);
        if (file.Kind is "basic" or "protected" && AmsdosHeader.Size + AmsdosHeader.Parse(bytes)?.Length is { } end
            && end <= bytes.Length)
        {
            AmsdosHeader.Cipher(file.Kind == "protected" ? bytes.AsSpan(AmsdosHeader.Size) : []);
            return new Program(name, "locomotive", bytes[AmsdosHeader.Size..end]);
        }

        return file.Kind is "A" or "I" && Path.GetExtension(file.Path) is ".bas" or ".int"
            ? new Program(name, file.Kind == "A" ? "applesoft" : "integer", bytes[2..(2 + file.Length)])
            : null;
    }

    private sealed record Program(string Name, string Dialect, byte[] Tokens);
}
