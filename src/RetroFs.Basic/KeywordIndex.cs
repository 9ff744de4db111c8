namespace RetroFs.Basic;

/// <summary>Finds the keywords that start with two letters, in the order in which they were given.</summary>
internal sealed class KeywordIndex
{
    private const int Letters = 26, CaseBit = 0x20;

    private readonly (string Word, int Token)[]?[] _slots = new (string, int)[]?[Letters * Letters];

    public KeywordIndex(IEnumerable<(string Word, int Token)> keywords)
    {
        foreach ((string word, int token) in keywords)
        {
            if (word is [var first, var second, ..] && char.IsAsciiLetter(first) && char.IsAsciiLetter(second))
            {
                _slots[SlotOf(first, second)] = [.. this[first, second], (word, token)];
            }
        }
    }

    /// <param name="first">A letter, in either case.</param>
    public ReadOnlySpan<(string Word, int Token)> this[char first, char second] =>
        char.IsAsciiLetter(second) ? _slots[SlotOf(first, second)] : null;

    private static int SlotOf(char first, char second) => ((first | CaseBit) - 'a') * Letters + (second | CaseBit) - 'a';
}
