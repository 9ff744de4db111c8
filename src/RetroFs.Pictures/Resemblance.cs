using System.Numerics;
using System.Runtime.Intrinsics;

namespace RetroFs.Pictures;

/// <summary>How much the rows of a screen resemble each other: 0 is no more than by chance, and 1 is alike.</summary>
internal readonly ref struct Resemblance
{
    private const double Certain = 0.6, ClearLead = 0.15, SlightLead = 0.05;

    // Both machines deal their rows out to eight blocks of memory, so rows this much further off are in the same block.
    private const int Distant = 7 * 8;

    private readonly ReadOnlySpan<byte> _rows;
    private readonly int _rowLength;
    private readonly double _chance;

    /// <param name="rows">In the order in which they are shown, without the bytes that are not.</param>
    public Resemblance(ReadOnlySpan<byte> rows, int rowLength)
    {
        _rows = rows;
        _rowLength = rowLength;
        Span<int> counts = stackalloc int[byte.MaxValue + 1];
        foreach (byte value in rows)
        {
            counts[value]++;
        }

        long pairs = 0;
        foreach (int count in counts)
        {
            pairs += count * count;
        }

        _chance = pairs / ((double)rows.Length * rows.Length);
    }

    /// <summary>Whether rows resemble the one above, or the one above that, as in a pattern that mixes two colours.</summary>
    /// <param name="usual">What nearly all of the machine's real pictures reach.</param>
    public bool SuggestsPicture(double usual) => SuggestsPicture(1, usual) || SuggestsPicture(2, usual);

    // Tables whose records line up, and code that is half padding, resemble distant rows as much as near ones.
    private bool SuggestsPicture(int distance, double usual)
    {
        double near = At(distance);
        return near > Certain
            || (near > usual && near - At(distance + Distant) > SlightLead)
            || (near > ClearLead && near - At(distance + Distant) > ClearLead);
    }

    /// <summary>The share of bytes that equal the one so many rows above, beyond chance.</summary>
    private double At(int distance)
    {
        ReadOnlySpan<byte> lower = _rows[(distance * _rowLength)..];
        int equal = 0, place = 0;
        for (; place + Vector128<byte>.Count <= lower.Length; place += Vector128<byte>.Count)
        {
            Vector128<byte> matches = Vector128.Equals(Vector128.Create(lower[place..]), Vector128.Create(_rows[place..]));
            equal += BitOperations.PopCount(matches.ExtractMostSignificantBits());
        }

        return _chance < 1 ? ((double)equal / place - _chance) / (1 - _chance) : 0;
    }
}
