namespace RetroFs.FileSystems.Blocks;

/// <summary>Years of two digits, which stand for 1940 to 2039.</summary>
internal static class ShortYears
{
    private const int First = 1940, Century = 100;

    /// <summary>Null for a day that no calendar has. Some writers store 100 and up for the years from 2000.</summary>
    public static DateTime? DayOf(int shortYear, int month, int day)
    {
        int year = shortYear < First % Century ? 2000 + shortYear : 1900 + shortYear;
        return month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day, 0, 0, 0, DateTimeKind.Unspecified)
            : null;
    }

    public static int Of(DateTime date) => date.Year % Century;

    /// <summary>The nearest time within those years, cut to a whole step.</summary>
    public static DateTime? Round(DateTime? time, long stepTicks)
    {
        if (time is not { } known)
        {
            return null;
        }

        var first = new DateTime(First, 1, 1, 0, 0, 0, DateTimeKind.Unspecified);
        long ticks = Math.Clamp(known.Ticks, first.Ticks, first.AddYears(Century).Ticks - 1);
        return new DateTime(ticks - ticks % stepTicks, DateTimeKind.Unspecified);
    }
}
