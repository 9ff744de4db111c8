using System.Numerics;
using RetroFs.Pictures.Painting;

namespace RetroFs.Pictures.Cpc;

/// <summary>Chooses the mode and inks for a picture.</summary>
internal static class CpcInkChoice
{
    private const int Coarse = 0, Fine = 1;

    // Reducing a large drawing blends its edges, so there the main colours need only cover this much.
    private const double MainShare = 0.97;

    /// <summary>The look, and the pen of each pixel in it.</summary>
    public static (CpcLook Look, byte[] Pens) Convert(Raster picture, Frame frame)
    {
        Rgb[] all = [.. Enumerable.Range(0, CpcLook.LastInk + 1).Select(CpcLook.ColourOf)];
        if (FewColoursOf(picture) is { } colours)
        {
            var fine = Canvas.Fit(picture, frame, CpcMemory.ColumnsOf(Fine));
            if (fine.Colours.Contains(Vector3.Zero) && !colours.Contains(default))
            {
                colours.Insert(0, default);
            }

            // Each colour gets an ink of its own, so that flat areas stay flat.
            if (colours.Count <= CpcMemory.PensOf(Fine))
            {
                return (new CpcLook(Fine, NearestDistinct(all, colours)), fine.Reduce([.. colours]));
            }
        }

        var canvas = Canvas.Fit(picture, frame, CpcMemory.ColumnsOf(Coarse));
        // Dithering alone would spend the pens on specks, and leave none for a small area of a pure colour.
        Vector3[] vectors = Colour.VectorsOf(all);
        byte[] nearest = Array.ConvertAll(canvas.Colours, colour => (byte)Colour.Nearest(vectors, colour));
        byte[] inks = MostMissed(all, [.. canvas.Reduce(all), .. nearest, .. nearest, .. nearest]);
        return (new CpcLook(Coarse, inks), canvas.Reduce(Array.ConvertAll(inks, ink => all[ink])));
    }

    /// <summary>The picture's colours from the commonest, or null if mode 1 has too few pens for them.</summary>
    private static List<Rgb>? FewColoursOf(Raster picture)
    {
        int pens = CpcMemory.PensOf(Fine), most = picture.IsReduced ? 4096 : pens;
        Dictionary<Rgb, int> counts = [];
        foreach (Rgb pixel in picture.Pixels)
        {
            counts[pixel] = counts.GetValueOrDefault(pixel) + 1;
            if (counts.Count > most)
            {
                return null;
            }
        }

        List<Rgb> colours = [];
        int covered = 0;
        foreach ((Rgb colour, int count) in counts.OrderByDescending(entry => entry.Value).Take(pens))
        {
            if (counts.Count <= pens || covered < MainShare * picture.Pixels.Length)
            {
                colours.Add(colour);
                covered += count;
            }
        }

        return covered >= MainShare * picture.Pixels.Length ? colours : null;
    }

    private static byte[] NearestDistinct(Rgb[] all, List<Rgb> colours)
    {
        List<byte> inks = [];
        foreach (Rgb colour in colours)
        {
            inks.Add((byte)Enumerable.Range(0, all.Length).Where(ink => !inks.Contains((byte)ink))
                .MinBy(ink => Colour.Distance(all[ink].ToVector(), colour.ToVector())));
        }

        return [.. inks];
    }

    /// <summary>Of the inks that a picture would use given all 27, gives up the least missed until the pens suffice.</summary>
    private static byte[] MostMissed(Rgb[] all, byte[] pixels)
    {
        Dictionary<byte, int> counts = pixels.CountBy(ink => ink).ToDictionary();
        while (counts.Count > CpcLook.Pens)
        {
            byte dropped = counts.Keys.MinBy(ink => counts[ink] * Distance(ink, StandInFor(ink)));
            counts[StandInFor(dropped)] += counts[dropped];
            counts.Remove(dropped);
        }

        return [.. counts.Keys.Order()];

        byte StandInFor(byte ink) => counts.Keys.Where(other => other != ink).MinBy(other => Distance(ink, other));

        float Distance(byte one, byte other) => Colour.Distance(all[one].ToVector(), all[other].ToVector());
    }
}
