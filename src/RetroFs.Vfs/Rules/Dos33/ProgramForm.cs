using System.Text;
using System.Text.Unicode;
using RetroFs.Basic;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Dos33;

namespace RetroFs.Vfs.Rules.Dos33;

/// <summary>An A or I file. A listing written to it is tokenised; in the source view it also reads as one.</summary>
internal sealed class ProgramForm(DosFileType type, bool showsListing) : TokensForm(type)
{
    private const byte IntegerLineEnd = 0x01;
    private const int HeaderSize = sizeof(ushort), Glance = 64;

    // Shorter than this, the start of a program's first line can look like text.
    private const int ShortestJudged = 5;

    public override string Kind => nameof(ProgramForm);

    public override bool Converts => true;

    private IDialect Dialect => Type == DosFileType.Applesoft ? Dialects.Applesoft : Dialects.IntegerBasic;

    public override byte[] Read(StoredFile file)
    {
        byte[] tokens = base.Read(file);
        return showsListing && Dialect.List(tokens) is { } listing ? Encoding.UTF8.GetBytes(listing) : tokens;
    }

    public override int? ListedLength(StoredFile file)
    {
        if (SoundLength(file) is not { } length)
        {
            // Damage is no reason for another name.
            return file.Damage is not null || (file.Length > 0 && !file.TryRead(0, stackalloc byte[HeaderSize]))
                ? file.Length
                : null;
        }

        // Nearly every program shows at a glance that it is not text.
        Span<byte> start = stackalloc byte[Math.Min(length, Glance)];
        bool mayBeText = file.TryRead(HeaderSize, start) && (!start.Contains((byte)0) || IsText(start));
        return mayBeText && file.TryReadAll() is { } content && IsText(content.AsSpan(HeaderSize, length)) ? null
            : showsListing ? TryRead(file)?.Length ?? length
            : length;
    }

    public override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft)
    {
        ReadOnlySpan<byte> written = bytes.Span;
        bool isUndecided = !draft.IsWhole && !HostText.IsMarked(written)
            && (written.Length < ShortestJudged || HostText.HasControls(written[..Math.Min(written.Length, Glance)]));
        if (!IsText(written) || isUndecided)
        {
            // Until it is known to be tokens, it may yet shrink to a program that fits.
            return base.Encode(IsText(written) ? default : bytes, draft);
        }

        string listing = AppleText.IsAppleText(written) ? AppleText.Decode(written) : HostText.Decode(written, draft.IsWhole);
        byte[] tokens = HostText.Tokenise(Dialect, listing, draft.IsWhole);
        // The same program typed otherwise, as with other line ends, keeps its links and its spare byte.
        return draft is { IsWhole: true, Old: { } old } && Carries(old) && new TokensForm(Type).TryRead(old) is { } oldTokens
            && Dialect.List(oldTokens) is { } before && before == Dialect.List(tokens)
            ? Encoded.Unchanged
            : base.Encode(tokens, draft);
    }

    /// <summary>Every Applesoft line holds a zero, and an Integer BASIC program ends in $01. A listing does neither.</summary>
    private static bool IsText(ReadOnlySpan<byte> bytes) =>
        HostText.IsMarked(bytes)
        || HostText.IsListingUpToZero(bytes)
        || (bytes is [.., not IntegerLineEnd] && !bytes.Contains((byte)0)
            && (Utf8.IsValid(bytes) || StartsLikeText(bytes)
                || (AppleText.IsAppleText(bytes) && char.IsAsciiDigit((char)(bytes[0] & 0x7F)))));

    // Text in a legacy code page, which the tokeniser then refuses by its line.
    private static bool StartsLikeText(ReadOnlySpan<byte> bytes) => !HostText.HasControls(bytes) && bytes[0] < 0x80;
}
