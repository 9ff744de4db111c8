using System.Text;
using System.Text.Unicode;
using RetroFs.Basic;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Amsdos;

namespace RetroFs.Vfs.Rules.Amsdos;

/// <summary>An AMSDOS file in the source view: a program as its listing, text with LF, and anything else as it is.</summary>
internal sealed class SourceForm(bool isBasicName) : FileForm(isBasicName)
{
    public override string Kind => nameof(SourceForm);

    public override bool Converts => true;

    public override int ListedLength(StoredFile file) => TryRead(file)?.Length ?? base.ListedLength(file);

    public override byte[] Read(StoredFile file)
    {
        byte[] stored = base.Read(file);
        return (CpcProgram.TokensOf(stored) is { } tokens ? Dialects.Locomotive.List(tokens) : TextOf(stored)) is { } text
            ? Encoding.UTF8.GetBytes(text)
            : stored;
    }

    public override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft)
    {
        ReadOnlySpan<byte> written = bytes.Span;
        byte[]? before = draft.Old is null ? null : new FileForm(IsBasicName).TryRead(draft.Old);
        AmsdosHeader? oldHeader = AmsdosHeader.Parse(before);
        if (draft.AppendedAt is > 0 and int shown)
        {
            if (written[..shown].SequenceEqual(before) && TextOf(before) is null)
            {
                return base.Encode(bytes, draft);
            }

            if (CpcProgram.TokensOf(before) is { } listed && !Appended.IsText(written[shown..]))
            {
                return CpcProgram.Store(new Imported([.. listed, .. written[shown..]]), oldHeader, draft);
            }

            // The rest is about the text that was shown, not the bytes that are stored.
            draft = draft with { AppendedAt = null };
        }

        string? oldText = before is null or [] ? null : TextOf(before);
        bool isProgram = oldHeader?.IsBasic ?? (IsBasicName && oldText is null);
        // A file that is shown as bytes stays bytes, even if they could pass for text.
        bool staysBytes = !isProgram && oldText is null && before is not (null or []);
        // Until its first record is whole, a header cannot be told from text.
        bool isUndecided = !draft.IsWhole && written.Length < AmsdosHeader.Size
            && written[^Math.Min(written.Length, 1)..] is not [(byte)'\n'];
        if (staysBytes || isUndecided || (written.IsEmpty && oldHeader is null)
            || !(IsText(written, isExpected: isProgram || oldText is not null)
                || (isProgram && HostText.IsListingUpToZero(written))))
        {
            return base.Encode(bytes, draft);
        }

        string text = HostText.Decode(written, draft.IsWhole);
        if (!isProgram)
        {
            return text == oldText
                ? Encoded.Unchanged
                : new Encoded(CpcContent.Pack(EncodeText(IsBasicName ? EndLastLine(text) : text), draft.Old));
        }

        Imported program = ProgramImport.Replace(Dialects.Locomotive, text, draft.IsWhole, CpcProgram.TokensOf(before));
        return CpcProgram.Store(program, oldHeader, draft);
    }

    /// <param name="isExpected">
    /// Where text belongs, a legacy code page is refused as bad text rather than stored as bytes.
    /// </param>
    private static bool IsText(ReadOnlySpan<byte> bytes, bool isExpected) =>
        AmsdosHeader.Parse(bytes) is null
        && (HostText.IsMarked(bytes)
            || (isExpected ? !bytes.Contains((byte)0) : Utf8.IsValid(bytes) && !HostText.HasControls(bytes)));

    private static string? TextOf(ReadOnlySpan<byte> stored)
    {
        // Text with control codes or graphics is not cut at its $1A in the files view.
        int lastRecord = Math.Max(stored.Length - AmsdosVolume.RecordSize, 0);
        ReadOnlySpan<byte> text = stored[lastRecord..].IndexOf(CpcContent.EndOfText) is >= 0 and int end
            ? stored[..(lastRecord + end)]
            : stored;
        bool hasLines = text.EndsWith("\r\n"u8) && !text.Contains((byte)0) && text.Count("\r\n"u8) == text.Count((byte)'\n');
        // Text with LF alone is LF text already.
        bool isPlain = text.Length == stored.Length && CpcContent.IsPlainText(text)
            && (text.Contains((byte)'\r') || !text.Contains((byte)'\n'));
        return AmsdosHeader.Parse(stored) is null && (hasLines || isPlain) ? CpcText.Decode(text) : null;
    }
}
