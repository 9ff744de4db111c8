using System.Numerics;
using RetroFs.Pictures.Painting;

namespace RetroFs.Pictures.Apple;

/// <summary>Finds the bytes of each line that come nearest to a canvas.</summary>
/// <remarks>
/// No dot can be chosen alone, since it colours its neighbours. This is Viterbi's search: going along the line, it keeps the
/// best way to reach each state, which is the set of colours and the dots that later windows still see.
/// </remarks>
internal sealed class DotFitter(DotModel model, Canvas canvas)
{
    private const int DotsPerByte = DotModel.DotsPerByte;

    // What was drawn counts for more than what it disturbs. Of two ways that look alike, the one with the old bits wins.
    private const float PaintedWeight = 2, FlipCost = 1;

    private readonly Vector3[] _palette = Colour.VectorsOf(model.Palette);
    private readonly Diffusion _diffusion = new(canvas);

    // A state is its set times this, plus its dots.
    private readonly int _patterns = 1 << model.Lookahead + 1;

    private int States => model.Sets * _patterns;

    /// <summary>Changes the bytes under the painted dots, and their neighbours where that helps. Lines go from the top.</summary>
    public void Fit(int line, Span<byte> bytes)
    {
        ReadOnlySpan<bool> painted = canvas.IsPainted.AsSpan(line * model.Dots, model.Dots);
        if (!painted.Contains(true))
        {
            return;
        }

        bool[] isFree = new bool[bytes.Length];
        for (int place = 0; place < bytes.Length; place++)
        {
            int first = Math.Max(place - 1, 0), end = Math.Min(place + 2, bytes.Length);
            isFree[place] = painted[(first * DotsPerByte)..(end * DotsPerByte)].Contains(true);
        }

        var ways = new Way[model.Dots + model.Lookahead + 1][];
        ways[0] = NoWays();
        ways[0][0] = default;
        for (int newest = 0; newest < ways.Length - 1; newest++)
        {
            ways[newest + 1] = Advance(ways[newest], newest, new Line(line, bytes, isFree));
        }

        WriteBest(ways, bytes);
        Span<byte> colours = stackalloc byte[model.Dots];
        model.Render(bytes, colours);
        for (int dot = 0; dot < colours.Length; dot++)
        {
            _diffusion.Settle(dot, line, _palette[colours[dot]]);
        }
    }

    private Way[] NoWays()
    {
        var ways = new Way[States];
        Array.Fill(ways, new Way(float.PositiveInfinity, default, 0));
        return ways;
    }

    /// <summary>Adds one dot, which completes the window of an earlier one.</summary>
    private Way[] Advance(Way[] ways, int newest, Line line)
    {
        Way[] next = NoWays();
        int dot = newest - model.Lookahead;
        for (int state = 0; state < States; state++)
        {
            for (int choice = 0; choice < 2 * model.Sets && float.IsFinite(ways[state].Cost); choice++)
            {
                (int set, int bit) = Math.DivRem(choice, 2);
                float cost = ways[state].Cost + CostOfDot(newest, bit, line) + CostOfSet(dot, set, state / _patterns, line);
                int window = state % _patterns << 1 | bit;
                Vector3 pending = default;
                if (dot >= 0 && float.IsFinite(cost))
                {
                    int place = line.Number * model.Dots + dot;
                    Vector3 wanted = _diffusion.Wanted(dot, line.Number, ways[state].Pending);
                    Vector3 shown = _palette[model.ColourOf(dot, window, set)];
                    cost += Colour.Distance(wanted, shown) * (canvas.IsPainted[place] ? PaintedWeight : 1);
                    pending = _diffusion.Spreads(place) ? (wanted - shown) * Diffusion.Ahead : default;
                }

                ref Way best = ref next[set * _patterns + window % _patterns];
                if (cost < best.Cost)
                {
                    best = new Way(cost, pending, state);
                }
            }
        }

        return next;
    }

    private static float CostOfDot(int dot, int bit, Line line) =>
        bit == DotModel.DotOf(line.Bytes, dot) ? 0 : line.FlipCostAt(dot);

    /// <summary>The set can change only where a byte starts.</summary>
    private float CostOfSet(int dot, int set, int setBefore, Line line)
    {
        if (dot < 0 || dot % DotsPerByte != 0)
        {
            return set == setBefore ? 0 : float.PositiveInfinity;
        }

        return set == model.SetOf(line.Bytes, dot) ? 0 : line.FlipCostAt(dot);
    }

    private void WriteBest(Way[][] ways, Span<byte> bytes)
    {
        int state = Array.IndexOf(ways[^1], ways[^1].MinBy(way => way.Cost));
        for (int newest = ways.Length - 2; newest >= 0; newest--)
        {
            int dot = newest - model.Lookahead;
            if (newest < model.Dots)
            {
                SetBit(ref bytes[newest / DotsPerByte], newest % DotsPerByte, state & 1);
            }

            if (dot >= 0 && model.Sets > 1)
            {
                SetBit(ref bytes[dot / DotsPerByte], DotsPerByte, state / _patterns);
            }

            state = ways[newest + 1][state].From;
        }
    }

    private static void SetBit(ref byte value, int place, int bit) => value = (byte)(value & ~(1 << place) | bit << place);

    /// <param name="Pending">The error that its last dot hands to the next.</param>
    /// <param name="From">The state one dot earlier.</param>
    private readonly record struct Way(float Cost, Vector3 Pending, int From);

    /// <summary>A line as it was, and which of its bytes may change.</summary>
    private readonly ref struct Line(int number, ReadOnlySpan<byte> bytes, bool[] isFree)
    {
        public int Number => number;

        public ReadOnlySpan<byte> Bytes { get; } = bytes;

        public float FlipCostAt(int dot) =>
            dot / DotsPerByte < isFree.Length && isFree[dot / DotsPerByte] ? FlipCost : float.PositiveInfinity;
    }
}
