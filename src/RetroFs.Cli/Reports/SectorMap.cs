using RetroFs.Cli.Output;
using RetroFs.Disks.Cpc;
using RetroFs.FileSystems;

namespace RetroFs.Cli.Reports;

/// <summary>Draws a disk with tracks across and sectors down. Each use has its own symbol, so colour only helps.</summary>
internal static class SectorMap
{
    private const int Group = 5, LabelWidth = 6;

    // Sixty tracks fill 80 columns. A longer disk is drawn in bands of forty.
    private const int MostTracksAcross = 60, Band = 40;

    private static readonly (SectorUse Use, char Symbol, string Word, Ink Ink)[] Key =
    [
        (SectorUse.System, 'S', "system", Ink.Magenta),
        (SectorUse.Catalog, 'C', "catalog", Ink.Cyan),
        (SectorUse.File, '#', "file", Ink.Green),
        (SectorUse.Free, '.', "free", Ink.Plain),
        (SectorUse.Unowned, '?', "unowned", Ink.Yellow),
        (SectorUse.Bad, 'X', "bad", Ink.Red),
    ];

    public static char SymbolOf(SectorUse use) => Key[IndexOf(use)].Symbol;

    public static void Write(Page page, IVolume volume)
    {
        IReadOnlyList<IReadOnlyList<SectorUse>> tracks = volume.MapSectors();
        foreach ((int Index, IReadOnlyList<SectorUse> Item)[] band in
            tracks.Index().Chunk(tracks.Count <= MostTracksAcross ? MostTracksAcross : Band))
        {
            WriteBand(page, band[0].Index, Array.ConvertAll(band, track => track.Item));
        }

        page.EndLine();
        foreach ((SectorUse use, _, string word, _) in Key)
        {
            WriteSymbol(page.Spaces(2), use).Spaces(1).Add(word);
        }

        page.EndLine();
        if (volume.Disk is ICpcDisk { Sides: > 1 } && tracks.Count > volume.Disk.Tracks)
        {
            page.Add("  Tracks are counted through both sides, as the format fills them."u8).EndLine();
        }
    }

    private static int IndexOf(SectorUse use) => Array.FindIndex(Key, entry => entry.Use == use);

    private static void WriteBand(Page page, int first, IReadOnlyList<SectorUse>[] tracks)
    {
        IEnumerable<string> numbers = tracks.Chunk(Group).Select((_, group) => $"{first + (group * Group),-Group}");
        page.EndLine().Add($"{"Track",LabelWidth} {string.Join(' ', numbers)}".TrimEnd()).EndLine();
        for (int sector = 0, sectors = tracks.Max(track => track.Count); sector < sectors; sector++)
        {
            _ = sector == 0 ? page.Add($"{"Sec 0",LabelWidth}") : page.Add(sector, LabelWidth);
            for (int track = 0; track < tracks.Length; track++)
            {
                page.Spaces(track % Group == 0 ? 1 : 0);
                _ = sector < tracks[track].Count ? WriteSymbol(page, tracks[track][sector]) : page.Spaces(1);
            }

            page.EndLine();
        }
    }

    private static Page WriteSymbol(Page page, SectorUse use)
    {
        (_, char symbol, _, Ink ink) = Key[IndexOf(use)];
        return page.Ink(ink).Add([(byte)symbol]).Ink(Ink.Plain);
    }
}
