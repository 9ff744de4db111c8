namespace RetroFs.Basic;

/// <summary>One BASIC, both ways. Programs are bare tokens, without any file header. Thread-safe.</summary>
public interface IDialect
{
    /// <summary>The listing, with LF after every line, or null unless it tokenises back to the same lines.</summary>
    /// <remarks>Links, run-time caches, zero padding and one spare byte may differ. Never throws.</remarks>
    string? List(ReadOnlySpan<byte> program);

    /// <summary>Tokenises a decoded listing whose lines end in LF.</summary>
    /// <exception cref="ListingException">A line cannot be tokenised, or the program would pass 65,535 bytes.</exception>
    byte[] Tokenise(string listing);
}
