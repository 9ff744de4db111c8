namespace RetroFs.Basic;

/// <summary>One BASIC, both ways. Programs are bare tokens, without any file header. Thread-safe.</summary>
public interface IDialect
{
    /// <summary>The listing, with LF after every line, or null unless it tokenises back to the same lines.</summary>
    /// <remarks>
    /// Links, run-time caches, zero padding, one spare byte, and spaces that a packer took out may differ. Never throws.
    /// </remarks>
    string? List(ReadOnlySpan<byte> program);

    /// <summary>Tokenises a decoded listing whose lines end in LF.</summary>
    /// <exception cref="ListingException">A line cannot be tokenised, or the program would pass 65,535 bytes.</exception>
    /// <param name="original">The program that was edited, whose unchanged lines stay as they are stored.</param>
    byte[] Tokenise(string listing, ReadOnlySpan<byte> original = default);
}
