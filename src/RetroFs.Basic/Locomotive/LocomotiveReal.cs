using System.Buffers.Binary;
using System.Globalization;

namespace RetroFs.Basic.Locomotive;

/// <summary>
/// Five-byte reals: a 32-bit mantissa whose top bit is the sign, then an exponent. A double holds each exactly.
/// </summary>
internal static class LocomotiveReal
{
    public const int Size = 5;

    private const int Bias = 160, ShownDigits = 9, ExactDigits = 12;
    private const uint TopBit = 1u << 31;

    public static byte[] Encode(double value)
    {
        int exponent = value == 0 ? -Bias : Math.ILogB(value) - 31;
        double mantissa = Math.Round(Math.ScaleB(value, -exponent), MidpointRounding.AwayFromZero);
        (mantissa, exponent) = mantissa > uint.MaxValue ? (mantissa / 2, exponent + 1) : (mantissa, exponent);
        byte[] bytes = new byte[Size];
        if (double.IsInfinity(value) || exponent + Bias > byte.MaxValue)
        {
            throw new LineException("a number is above 1.7E+38, the largest there is");
        }

        if (exponent + Bias > 0)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(bytes, (uint)mantissa & ~TopBit);
            bytes[^1] = (byte)(exponent + Bias);
        }

        return bytes;
    }

    /// <summary>As LIST shows it, with more than its nine digits only if those would read back as another number.</summary>
    public static string Spell(ReadOnlySpan<byte> bytes)
    {
        double value = bytes[^1] == 0
            ? 0
            : Math.ScaleB(BinaryPrimitives.ReadUInt32LittleEndian(bytes) | TopBit, bytes[^1] - Bias);
        for (int digits = ShownDigits; ; digits++)
        {
            string text = Format(value, digits);
            double parsed = double.Parse(text, CultureInfo.InvariantCulture);
            if (digits == ExactDigits
                || (parsed <= value * (1 + 1e-10) || bytes[^1] < byte.MaxValue) && Encode(parsed).AsSpan().SequenceEqual(bytes))
            {
                // Without its point, a small whole number would be stored as an integer.
                return value <= short.MaxValue && text.All(char.IsAsciiDigit) ? text + ".0" : text;
            }
        }
    }

    private static string Format(double value, int precision)
    {
        string[] parts = value.ToString($"E{precision - 1}", CultureInfo.InvariantCulture).Split('E');
        string digits = parts[0].Replace(".", "", StringComparison.Ordinal).TrimEnd('0');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture), whole = exponent + 1;
        return digits.Length == 0 ? "0"
            : whole > precision || digits.Length - whole > precision
                ? $"{digits[0]}{(digits.Length > 1 ? "." : "")}{digits[1..]}E{(exponent < 0 ? '-' : '+')}{Math.Abs(exponent):D2}"
            : whole <= 0 ? $"0.{new string('0', -whole)}{digits}"
            : digits.Length <= whole ? digits.PadRight(whole, '0')
            : digits.Insert(whole, ".");
    }
}
