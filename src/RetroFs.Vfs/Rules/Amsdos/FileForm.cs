using System.Text;
using System.Text.Unicode;
using RetroFs.Basic;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Amsdos;

namespace RetroFs.Vfs.Rules.Amsdos;

/// <summary>An AMSDOS file with its header, up to where it ends.</summary>
internal class FileForm(bool isBasicName) : Form
{
    protected bool IsBasicName { get; } = isBasicName;

    public override string Kind => nameof(FileForm);

    public override bool Converts => IsBasicName;

    public virtual int ListedLength(StoredFile file) => CpcContent.ShownLength(file);

    public override byte[] Read(StoredFile file) => file.Read(0, CpcContent.ShownLength(file));

    public override bool KeepsContentOf(Form source, StoredFile file) =>
        !IsBasicName || source is not FileForm { IsBasicName: false } || CpcContent.HeaderOf(file) is not null;

    public override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft)
    {
        if (draft is not { AppendedAt: > 0 and int shown, Old: not null })
        {
            return EncodeFile(bytes, draft);
        }

        if (AmsdosHeader.Parse(bytes.Span[..shown]) is { } header)
        {
            return CpcAppend.BehindHeader(header, bytes, shown, draft);
        }

        Imported joined = CpcAppend.ToText(bytes.Span[..shown], bytes.Span[shown..], IsBasicName, draft.Old);
        Encoded encoded = EncodeFile(joined.Bytes ?? bytes, draft);
        return encoded with { Warning = joined.Warning ?? encoded.Warning };
    }

    private Encoded EncodeFile(ReadOnlyMemory<byte> bytes, Draft draft)
    {
        ReadOnlySpan<byte> written = bytes.Span;
        if (!IsBasicName || AmsdosHeader.Parse(written) is not null)
        {
            return new Encoded(CpcContent.Pack(bytes, draft.Old));
        }

        // BASIC loads nothing from a listing without CR, and drops a last line that lacks one, all in silence.
        ReadOnlySpan<byte> text = written.TrimEnd(CpcContent.EndOfText);
        bool isListing = CpcContent.IsListing(text);
        string? lines = HostText.IsMarked(written)
            ? HostText.Decode(written, draft.IsWhole).TrimEnd((char)CpcContent.EndOfText)
            : null;
        if (lines is not null)
        {
            return new Encoded(CpcContent.Pack(EncodeText(EndLastLine(lines)), draft.Old));
        }

        if (isListing && !text.Contains((byte)'\r'))
        {
            lines = EndLastLine(Encoding.Latin1.GetString(text)).Replace("\n", "\r\n", StringComparison.Ordinal);
            byte[] ended = Encoding.Latin1.GetBytes(lines);
            return new Encoded(CpcContent.Pack(ended, draft.Old), Warning: WarningFor(ended));
        }

        return new Encoded(CpcContent.Pack(bytes, draft.Old), Warning: isListing ? WarningFor(text) : null);
    }

    protected static string EndLastLine(string text) => text is "" or [.., '\n'] ? text : text + "\n";

    protected static byte[] EncodeText(string text)
    {
        try
        {
            return CpcText.Encode(text);
        }
        catch (ListingException error)
        {
            throw new DiskException(DiskError.InvalidText, error.Message, error);
        }
    }

    /// <summary>What BASIC will make of a listing that is stored as it was written, if not what its author meant.</summary>
    private static string? WarningFor(ReadOnlySpan<byte> listing) =>
        HostText.HasControls(listing) ? null
        : listing.Count((byte)'\n') > listing.Count("\r\n"u8) ? "BASIC will join the lines that end in LF without CR"
        : listing[^1] is not ((byte)'\r' or (byte)'\n') ? "BASIC will not load the last line, which has no line end"
        : !Ascii.IsValid(listing) && Utf8.IsValid(listing) ? "the CPC will show each UTF-8 character as several graphics"
        : null;
}

/// <summary>Every record of an AMSDOS file.</summary>
internal sealed class RecordsForm() : FileForm(isBasicName: false)
{
    public override string Kind => nameof(RecordsForm);

    public override int ListedLength(StoredFile file) => file.Length;

    public override byte[] Read(StoredFile file) => file.ReadAll();

    public override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft) => new(
        CpcContent.Pack(bytes, draft.Old),
        Warning: draft.AppendedAt is > 0 and int shown ? CpcAppend.WarningFor(bytes.Span[..shown]) : null);
}
