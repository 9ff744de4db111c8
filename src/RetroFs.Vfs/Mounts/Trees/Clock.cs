using System.Globalization;

namespace RetroFs.Vfs.Mounts;

/// <summary>A catalog's dates, which are local time without a zone.</summary>
internal static class Clock
{
    /// <summary>The date that a write gives a file.</summary>
    public static DateTime Now => Fixed ?? ToLocal(DateTime.UtcNow);

    /// <summary>The date of a reproducible build.</summary>
    public static DateTime? Fixed
    {
        get
        {
            string? text = Environment.GetEnvironmentVariable("SOURCE_DATE_EPOCH");
            return uint.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out uint seconds)
                ? DateTime.SpecifyKind(DateTime.UnixEpoch.AddSeconds(seconds), DateTimeKind.Unspecified)
                : null;
        }
    }

    public static DateTime ToLocal(DateTime utc) => DateTime.SpecifyKind(utc.ToLocalTime(), DateTimeKind.Unspecified);

    public static DateTime ToUtc(DateTime date) => DateTime.SpecifyKind(date, DateTimeKind.Local).ToUniversalTime();
}
