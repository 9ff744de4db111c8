namespace RetroFs.Cli.Scanning;

/// <summary>What a scan has met.</summary>
/// <param name="Read">Images whose catalog was read.</param>
/// <param name="Odd">Images with oddities, but no damage.</param>
/// <param name="Unsupported">Files that are no supported image.</param>
/// <param name="Failed">Files and folders that could not be read.</param>
internal readonly record struct Tally(
    int Read = 0, int Files = 0, int Damaged = 0, int Odd = 0, int Unsupported = 0, int Failed = 0)
{
    public int Total => Read + Unsupported + Failed;

    public static Tally operator +(Tally left, Tally right) => new(
        left.Read + right.Read,
        left.Files + right.Files,
        left.Damaged + right.Damaged,
        left.Odd + right.Odd,
        left.Unsupported + right.Unsupported,
        left.Failed + right.Failed);
}
