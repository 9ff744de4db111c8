namespace RetroFs.Fuse.Platforms;

/// <summary>Where a request to change attributes has its values: in a <c>struct stat</c>, or a <c>struct setattr_x</c>.</summary>
/// <param name="Modified">The seconds of the time of modification.</param>
internal sealed record ChangeLayout(int Size, Field Mode, Field Length, Field Modified, Field Flags = default)
{
    /// <summary>Only this form brings the flags. The macOS libraries take them out of a plain <c>setattr</c>.</summary>
    public static readonly ChangeLayout Extended =
        new(Size: 112, Mode: new(4, 2), Length: new(16, 8), Modified: new(40, 8), Flags: new(104, 4));

    public static ChangeLayout Of(StatLayout stat) =>
        new(stat.Size, stat.Mode, stat.Length, StatLayout.Seconds with { Offset = stat.Times[1] });

    /// <summary>In UTC, and within the years that .NET has.</summary>
    public DateTime ReadModified(ReadOnlySpan<byte> values)
    {
        long least = DateTimeOffset.MinValue.ToUnixTimeSeconds(), most = DateTimeOffset.MaxValue.ToUnixTimeSeconds();
        return DateTimeOffset.FromUnixTimeSeconds(Math.Clamp(Modified.Read(values), least, most)).UtcDateTime;
    }
}
