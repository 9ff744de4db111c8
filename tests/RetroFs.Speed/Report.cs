using System.Diagnostics;

namespace RetroFs.Speed;

/// <summary>Times work beside its baseline, and prints the rows of a Markdown table.</summary>
internal sealed class Report
{
    public Report() => Console.WriteLine("| Work | RetroFs | Baseline | Ratio | At most | |\n|---|--:|--:|--:|--:|---|");

    public bool AllMet { get; private set; } = true;

    public static double Time(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    /// <summary>The two take turns, so that a change in the machine's load meets both. The first round only warms up.</summary>
    public void Compare(string work, double limit, int rounds, Func<double> ours, Func<double> baseline)
    {
        (double Ours, double Baseline)[] times =
            [.. Enumerable.Range(0, rounds + 1).Select(_ => (ours(), baseline())).ToList().Skip(1)];
        Ratio(work, limit, Median(times.Select(time => time.Ours)), Median(times.Select(time => time.Baseline)));
    }

    public void Ratio(string work, double limit, double ours, double baseline) =>
        Row($"{work} | {Show(ours)} | {Show(baseline)} | {ours / baseline:0.00} | {limit}", ours / baseline <= limit);

    public void Memory(string work, int limit, double megabytes) =>
        Row($"{work} | {megabytes:0.0} MB | | | {limit} MB", megabytes <= limit);

    public void Kilobytes(string work, int limit, double kilobytes) =>
        Row($"{work} | {kilobytes:0.0} KB | | | {limit} KB", kilobytes <= limit);

    private static double Median(IEnumerable<double> values) =>
        values.Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : 0;

    private static string Show(double milliseconds) =>
        milliseconds < 1 ? $"{milliseconds * 1000:0} µs" : $"{milliseconds:0.0} ms";

    private void Row(string cells, bool isMet)
    {
        AllMet &= isMet;
        Console.WriteLine($"| {cells} | {(isMet ? "met" : "**missed**")} |");
    }
}
