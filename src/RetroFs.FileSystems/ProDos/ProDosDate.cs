using System.Buffers.Binary;
using RetroFs.FileSystems.Blocks;

namespace RetroFs.FileSystems.ProDos;

/// <summary>A word of year (7 bits), month (4) and day (5), then a minute and an hour. Zeros are no date.</summary>
internal static class ProDosDate
{
    private const int Size = 4, YearShift = 9, MonthShift = 5, MinuteOffset = 2, HourOffset = 3;
    private const int MonthMask = 0x0F, DayMask = 0x1F, MinuteMask = 0x3F, HourMask = 0x1F;

    /// <summary>Null for none, or an impossible one.</summary>
    public static DateTime? Read(ReadOnlySpan<byte> field)
    {
        int word = BinaryPrimitives.ReadUInt16LittleEndian(field);
        int minute = field[MinuteOffset] & MinuteMask, hour = field[HourOffset] & HourMask;
        DateTime? day = ShortYears.DayOf(word >> YearShift, word >> MonthShift & MonthMask, word & DayMask);
        return hour < 24 && minute < 60 ? day + new TimeSpan(hour, minute, 0) : null;
    }

    public static void Write(Span<byte> field, DateTime? time)
    {
        field[..Size].Clear();
        if (Round(time) is { } date)
        {
            int word = ShortYears.Of(date) << YearShift | date.Month << MonthShift | date.Day;
            BinaryPrimitives.WriteUInt16LittleEndian(field, (ushort)word);
            field[MinuteOffset] = (byte)date.Minute;
            field[HourOffset] = (byte)date.Hour;
        }
    }

    public static DateTime? Round(DateTime? time) => ShortYears.Round(time, TimeSpan.TicksPerMinute);
}
