using System.Globalization;

namespace RetroFs.Speed;

/// <summary>The time of a search, and the memory of a scan.</summary>
internal sealed class SearchMeasurements(string retrofs, string work, Report report)
{
    private const int NothingFound = 1, NotAnImage = 3, MostMegabytes = 200;

    /// <param name="given">Images to use in place of those that it makes.</param>
    public void Run(string? given)
    {
        string collection = given ?? SearchSamples.MakePrograms(Path.Join(work, "programs"), 4000);
        string[] images = SampleDisks.ImagesIn(collection);
        using var cat = new NativeCommand(["cat", .. images]);
        // Few programs need listing for a rare text, and all of them for a keyword.
        foreach (string pattern in new[] { "HIGH SCORE", "GOSUB" })
        {
            using var ours = new NativeCommand(retrofs, "search", "-l", pattern, collection);
            report.Compare(
                $"`search -l \"{pattern}\"` of {images.Length:N0} images; `cat`", 2, 11,
                () => Report.Time(() => ours.Succeed(NothingFound)), () => Report.Time(() => cat.Succeed()));
        }

        CompareScale(collection, images.Length);
        report.Memory("`search` that prints every line", MostMegabytes, Peak("search", "", collection));
        string zips = SearchSamples.MakeNestedZips(Path.Join(work, "zips"));
        report.Memory("`catalog` of zips of zips", MostMegabytes, Peak("catalog", zips));
        report.Memory("`search` of zips of zips", MostMegabytes, Peak("search", "-l", "HIGH SCORE", zips));
    }

    private void CompareScale(string collection, int count)
    {
        string large = SampleDisks.Multiply(collection, Path.Join(work, "more-programs"), 10);
        using NativeCommand many = new(retrofs, "search", "-l", "HIGH SCORE", large),
            few = new(retrofs, "search", "-l", "HIGH SCORE", collection);
        report.Compare(
            $"`search -l`, for each of {count * 10:N0} images; of {count:N0}", 1.1, 3,
            () => Report.Time(() => many.Succeed(NothingFound)) / (count * 10),
            () => Report.Time(() => few.Succeed(NothingFound)) / count);
    }

    /// <summary>By way of GNU time, since a child of this process would be charged with its parent's peak.</summary>
    private double Peak(params string[] arguments)
    {
        string result = Path.Join(work, "peak");
        using var timed = new NativeCommand(["time", "--format=%M", "--output", result, retrofs, .. arguments]);
        timed.Succeed(NothingFound, NotAnImage);
        return double.Parse(File.ReadAllLines(result)[^1], CultureInfo.InvariantCulture) / 1024;
    }
}
