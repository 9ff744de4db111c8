namespace RetroFs.Speed;

/// <summary>Ordinary tools on a mounted collection, beside the same files in an ordinary folder.</summary>
internal sealed class WalkMeasurements(string retrofs, string work, Report report)
{
    private const int Images = 800, NothingFound = 1;

    /// <param name="given">Images to use in place of those that it makes.</param>
    public void Run(string? given)
    {
        string collection = given ?? SearchSamples.MakePrograms(Path.Join(work, "walked"), Images);
        string point = Path.Join(work, "walk"), plain = Path.Join(work, "walk-plain");
        using (Mount.Ours(retrofs, collection, point, "--view", "source"))
        {
            using var copy = new NativeCommand("cp", "-r", point, plain);
            copy.Succeed(1);
        }

        report.Compare(
            $"`grep -r` through a mount of {SampleDisks.ImagesIn(collection).Length:N0} images; in a folder", 15, 7,
            SearchMount, () => Search(plain));

        // A new mount has nothing in its caches.
        double SearchMount()
        {
            using var mount = Mount.Ours(retrofs, collection, point, "--view", "source");
            return Search(point);
        }
    }

    private static double Search(string folder)
    {
        using var grep = new NativeCommand("grep", "-rl", "HIGH SCORE", folder);
        return Report.Time(() => grep.Succeed(NothingFound));
    }
}
