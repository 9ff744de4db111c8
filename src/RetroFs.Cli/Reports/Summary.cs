using RetroFs.Cli.Output;
using RetroFs.Cli.Scanning;

namespace RetroFs.Cli.Reports;

internal static class Summary
{
    /// <summary>Ends a closing line with what was not read.</summary>
    public static void End(Page page, Tally tally)
    {
        if (tally.Unsupported > 0)
        {
            page.Add("; "u8).Add(tally.Unsupported).Add(" not supported"u8);
        }

        if (tally.Failed > 0)
        {
            page.Add("; "u8).Add(tally.Failed).Add(" could not be read"u8);
        }

        page.EndLine();
    }
}
