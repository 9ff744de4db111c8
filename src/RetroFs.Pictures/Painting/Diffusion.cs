using System.Numerics;

namespace RetroFs.Pictures.Painting;

/// <summary>Floyd and Steinberg's dithering, among the pixels of a canvas that are to be painted.</summary>
internal sealed class Diffusion(Canvas canvas)
{
    /// <summary>The share of a pixel's error that goes to the next one in its line.</summary>
    public const float Ahead = 7f / 16;

    private const float BelowBehind = 3f / 16, Below = 5f / 16, BelowAhead = 1f / 16;

    // Where no mixture reaches a colour, the error would grow without end and smear into what lies beside it.
    // Hue and brightness are bounded apart, so that a yellow which the screen lacks turns pale and not dark.
    private const float MostHueError = 96, MostBrightnessError = 160;

    private readonly Vector3[] _errors = new Vector3[canvas.Colours.Length];

    /// <summary>The colour that would make up for the errors so far.</summary>
    /// <param name="pending">An error that has not been settled yet.</param>
    public Vector3 Wanted(int column, int line, Vector3 pending = default)
    {
        int place = line * canvas.Columns + column;
        return canvas.Colours[place] + (Spreads(place) ? Bounded(_errors[place] + pending) : Vector3.Zero);
    }

    public bool Spreads(int place) => canvas.Dithers && canvas.IsPainted[place];

    /// <summary>Records the colour that a pixel got.</summary>
    /// <param name="direction">1 if its line is painted from the left, and -1 if from the right.</param>
    public void Settle(int column, int line, Vector3 colour, int direction = 1)
    {
        if (Spreads(line * canvas.Columns + column))
        {
            Vector3 error = Wanted(column, line) - colour;
            Add(column + direction, line, error * Ahead);
            Add(column - direction, line + 1, error * BelowBehind);
            Add(column, line + 1, error * Below);
            Add(column + direction, line + 1, error * BelowAhead);
        }
    }

    private static Vector3 Bounded(Vector3 error)
    {
        float brightness = Colour.Brightness(error);
        Vector3 hue = error - new Vector3(brightness);
        return new Vector3(Math.Clamp(brightness, -MostBrightnessError, MostBrightnessError))
            + hue * (MostHueError / Math.Max(hue.Length(), MostHueError));
    }

    private void Add(int column, int line, Vector3 error)
    {
        if (column >= 0 && column < canvas.Columns && line < canvas.Lines)
        {
            _errors[line * canvas.Columns + column] += error;
        }
    }
}
