using RetroFs.Pictures;

namespace RetroFs.Cli.Commands;

/// <summary>The title screen of the sample disks: the program's name over a sunset.</summary>
/// <remarks>It is drawn at the size of each machine's PNG, so that no scaling blurs it.</remarks>
internal sealed record DemoPicture(int Width, int Height, int Letters, int Night, int Haze, int Sun, int LowSun, int Grid)
{
    private const int Horizon = 264, SunRadius = 104, SunCentre = 236, Dot = 12, TitleTop = 28;

    private static readonly string[] Title =
    [
        "####..#####.#####.####...###..#####..####",
        "#...#.#.......#...#...#.#...#.#.....#....",
        "#...#.#.......#...#...#.#...#.#.....#....",
        "####..####....#...####..#...#.####...###.",
        "#.#...#.......#...#.#...#...#.#.........#",
        "#..#..#.......#...#..#..#...#.#.........#",
        "#...#.#####...#...#...#..###..#.....####.",
    ];

    /// <summary>A hi-res byte has one pair of colours, so these are blue and orange above, and violet below.</summary>
    public static Raster ForApple() =>
        new DemoPicture(560, 384, 0xFFFFFF, 0x000000, 0x1996FF, 0xF06910, 0xF06910, 0xDD3CF0).Draw();

    public static Raster ForCpc() =>
        new DemoPicture(640, 400, 0xFFFF00, 0x000080, 0xFF0080, 0xFFFF00, 0xFF8000, 0x00FFFF).Draw();

    private Raster Draw()
    {
        var pixels = new Rgb[Width * Height];
        for (int place = 0; place < pixels.Length; place++)
        {
            // In blocks of four by two, the smallest that both machines can colour.
            int x = place % Width / 4 * 4, y = place / Width / 2 * 2;
            pixels[place] = Rgb.Of(y < Horizon ? Sky(x, y) : Ground(x, y));
        }

        return new Raster(Width, Height, pixels);
    }

    private int Sky(int x, int y)
    {
        int left = (Width - Title[0].Length * Dot) / 8 * 4;
        string? letters = y < TitleTop ? null : Title.ElementAtOrDefault((y - TitleTop) / Dot);
        if (x >= left && letters?.ElementAtOrDefault((x - left) / Dot) == '#')
        {
            return Letters;
        }

        // The stripes thicken towards the horizon.
        bool isStripe = y % 16 < (y - SunCentre + SunRadius) / 12;
        if (double.Hypot(x - Width / 2, y - SunCentre) < SunRadius)
        {
            return isStripe ? LowSun : Sun;
        }

        return isStripe ? Haze : Night;
    }

    private int Ground(int x, int y)
    {
        int depth = y - Horizon;
        double spacing = 28 + depth * 0.8;
        bool isAcross = depth / 2 is 0 or 5 or 13 or 25 or 41 or 59;
        bool isAlong = Math.Abs(Math.IEEERemainder(x - Width / 2, spacing)) <= 2;
        return isAcross || isAlong ? Grid : 0;
    }
}
