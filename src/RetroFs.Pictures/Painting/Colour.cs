using System.Numerics;

namespace RetroFs.Pictures.Painting;

/// <summary>Colours as vectors of red, green and blue, from 0 to 255.</summary>
internal static class Colour
{
    public static float Brightness(Vector3 colour) => Vector3.Dot(colour, new Vector3(0.299f, 0.587f, 0.114f));

    /// <summary>How different two colours look. The eye minds a wrong brightness more than a wrong hue.</summary>
    public static float Distance(Vector3 one, Vector3 other)
    {
        Vector3 difference = one - other;
        float brightness = Brightness(difference);
        return brightness * brightness + difference.LengthSquared() / 4;
    }

    /// <summary>The index of the first of the nearest colours.</summary>
    public static int Nearest(ReadOnlySpan<Vector3> palette, Vector3 colour)
    {
        int nearest = 0;
        float least = float.MaxValue;
        for (int index = 0; index < palette.Length; index++)
        {
            float distance = Distance(palette[index], colour);
            if (distance < least)
            {
                least = distance;
                nearest = index;
            }
        }

        return nearest;
    }

    public static Vector3[] VectorsOf(ReadOnlySpan<Rgb> palette) =>
        Array.ConvertAll([.. palette], (Rgb colour) => colour.ToVector());
}
