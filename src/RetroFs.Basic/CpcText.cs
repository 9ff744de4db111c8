using System.Text;

namespace RetroFs.Basic;

/// <summary>A CPC ASCII file as host text. Encoding what was decoded gives the same bytes.</summary>
public static class CpcText
{
    private const char TabPicture = '\u2409';

    public static string Decode(ReadOnlySpan<byte> stored)
    {
        List<string> lines = [];
        foreach (Range line in stored.Split("\r\n"u8))
        {
            lines.Add(Spelling.Write(stored[line]).Replace(TabPicture, '\t'));
        }

        return string.Join('\n', lines);
    }

    /// <exception cref="ListingException">The text has a character that the CPC lacks.</exception>
    public static byte[] Encode(string text) =>
        Encoding.Latin1.GetBytes(string.Join("\r\n", text.Split('\n').Select(EncodeLine)));

    private static string EncodeLine(string line, int index)
    {
        try
        {
            return string.Concat(Spelling.Read(line).Select(character => (char)Spelling.ByteOf(character)));
        }
        catch (LineException fault)
        {
            throw new ListingException(index + 1, fault.Message);
        }
    }
}
