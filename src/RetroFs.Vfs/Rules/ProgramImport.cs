using RetroFs.Basic;
using RetroFs.Disks;

namespace RetroFs.Vfs.Rules;

/// <summary>Listings to tokens, for every BASIC and file system.</summary>
internal static class ProgramImport
{
    /// <summary>Tokenises a listing; of one that is not whole, the lines that are.</summary>
    /// <param name="old">The program that it replaces.</param>
    public static Imported Replace(IDialect dialect, string listing, bool isWhole, byte[]? old)
    {
        try
        {
            byte[] tokens = dialect.Tokenise(WholeLines(listing, isWhole), isWhole ? old : null);
            // The same program typed otherwise, as with other line ends, keeps its links and its spare byte.
            bool isSame = isWhole && old is not null && dialect.List(old) is { } before && before == dialect.List(tokens);
            return isSame ? Imported.Unchanged : new Imported(tokens);
        }
        catch (ListingException error)
        {
            throw new DiskException(DiskError.InvalidContent, $"the listing cannot be tokenised: {error.Message}", error);
        }
    }

    /// <summary>Gives a program the lines that were appended to its tokens, unless something of it would be lost.</summary>
    /// <param name="old">Null if the file holds more than a program.</param>
    public static Imported Merge(IDialect dialect, ReadOnlySpan<byte> appended, bool isWhole, byte[]? old)
    {
        if (old is null || dialect.List(old) is not { } listing)
        {
            throw new DiskException(
                DiskError.InvalidContent, "lines cannot be appended to a program that has no listing; add them on the machine");
        }

        try
        {
            string lines = WholeLines(HostText.Decode(appended, isWhole), isWhole);
            // Alone first, so that a fault is counted in the appended text.
            dialect.Tokenise(lines);
            return new Imported(dialect.Tokenise(listing + lines, old));
        }
        catch (ListingException error)
        {
            throw new DiskException(
                DiskError.InvalidContent,
                $"the appended lines cannot be merged ({error.Message}); edit the listing in the source view", error);
        }
    }

    private static string WholeLines(string text, bool isWhole) => isWhole ? text : text[..(text.LastIndexOf('\n') + 1)];
}
