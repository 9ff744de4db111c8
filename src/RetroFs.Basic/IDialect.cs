namespace RetroFs.Basic;

/// <summary>One BASIC, both ways. Programs are bare tokens, without any file header. Thread-safe.</summary>
public interface IDialect
{
    /// <summary>The listing, with LF after every line, or null unless it tokenises back to the same program.</summary>
    /// <remarks>
    /// Run-time caches may differ. In a program that is lines and no more, so may links, zero padding, one spare byte, and
    /// spaces that a packer took out. Never throws.
    /// </remarks>
    /// <param name="unloaded">How many of the last bytes lie beyond the length that the file's header states.</param>
    string? List(ReadOnlySpan<byte> program, int unloaded = 0);

    /// <summary>Starts on a listing that may come in parts.</summary>
    ListingReader NewReader();

    /// <summary>Tokenises a whole listing, as <see cref="ListingReader"/> does.</summary>
    byte[] Tokenise(string listing, ReadOnlySpan<byte> original = default)
    {
        ListingReader reader = NewReader();
        reader.Add(listing);
        return reader.Finish(original).Bytes;
    }
}
