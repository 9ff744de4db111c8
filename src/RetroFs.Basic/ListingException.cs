namespace RetroFs.Basic;

/// <summary>Text that the machine cannot take. The message starts with the line of the text, counted from 1.</summary>
public sealed class ListingException(int line, string reason) : Exception($"line {line}: {reason}")
{
    public int Line { get; } = line;
}
