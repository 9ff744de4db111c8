using System.Text;

namespace RetroFs.Basic;

/// <summary>A CPC ASCII file as host text. Encoding what was decoded gives the same bytes.</summary>
public static class CpcText
{
    private const char TabPicture = '\u2409';

    public static string Decode(ReadOnlySpan<byte> stored)
    {
        var text = new StringBuilder(stored.Length);
        char[] written = [];
        foreach (Range range in stored.Split("\r\n"u8))
        {
            ReadOnlySpan<byte> line = stored[range];
            if (written.Length < line.Length * Spelling.EscapeLength)
            {
                written = new char[line.Length * Spelling.EscapeLength];
            }

            Span<char> spelled = written.AsSpan(0, Spelling.Write(line, CharacterSet.Cpc, written));
            spelled.Replace(TabPicture, '\t');
            text.Append(spelled).Append('\n');
        }

        return text.ToString(0, text.Length - 1);
    }

    /// <exception cref="ListingException">The text has a character that the CPC lacks.</exception>
    public static byte[] Encode(string text)
    {
        List<byte> stored = new(text.Length);
        int place = 0;
        foreach (Range line in text.AsSpan().Split('\n'))
        {
            stored.AddRange(place++ == 0 ? [] : "\r\n"u8);
            try
            {
                stored.AddBytes(Spelling.Read(text.AsSpan(line), hasPound: true));
            }
            catch (LineException fault)
            {
                throw new ListingException(place, fault.Message);
            }
        }

        return [.. stored];
    }
}
