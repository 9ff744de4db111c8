using RetroFs.FileSystems.Amsdos;

namespace RetroFs.Vfs.Rules.Amsdos;

/// <summary>A Locomotive BASIC program behind its header, protected or not.</summary>
internal static class CpcProgram
{
    private const ushort BasicLoad = 0x0170;

    /// <summary>Null unless the file is a program and no more.</summary>
    public static byte[]? TokensOf(ReadOnlySpan<byte> stored)
    {
        // Records beyond the stated length may be a loader's, and an edit would cut them, unless they are padding.
        if (AmsdosHeader.Parse(stored) is not { IsBasic: true } header || stored.Length < AmsdosHeader.Size + header.Length
            || !CpcContent.IsPadding(stored[(AmsdosHeader.Size + header.Length)..]))
        {
            return null;
        }

        byte[] tokens = [.. stored.Slice(AmsdosHeader.Size, header.Length)];
        if (header.IsProtected)
        {
            AmsdosHeader.Cipher(tokens);
        }

        return tokens;
    }

    public static Encoded Store(Imported program, AmsdosHeader? oldHeader, Draft draft)
    {
        if (program.Bytes is not { } tokens)
        {
            return Encoded.Unchanged with { Warning = program.Warning };
        }

        AmsdosHeader header = (oldHeader ?? new AmsdosHeader(0, BasicLoad, 0, 0)) with { Length = tokens.Length };
        if (header.IsProtected)
        {
            AmsdosHeader.Cipher(tokens);
        }

        return new Encoded(CpcContent.Pack(header, tokens, draft), Warning: program.Warning);
    }
}
