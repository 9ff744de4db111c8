using System.Text;
using RetroFs.Basic;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Amsdos;

namespace RetroFs.Vfs.Rules.Amsdos;

/// <summary>An AMSDOS file with its header, up to where it ends.</summary>
internal class FileForm(bool isBasicName) : Form
{
    protected bool IsBasicName { get; } = isBasicName;

    public override bool Converts => IsBasicName;

    public virtual int ListedLength(StoredFile file) => CpcContent.ShownLength(file);

    public override byte[] Read(StoredFile file) => file.Read(0, CpcContent.ShownLength(file));

    public override bool KeepsContentOf(Form source, StoredFile file) =>
        !IsBasicName || source is not FileForm { IsBasicName: false } || CpcContent.HeaderOf(file) is not null;

    public override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft)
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
            return new Encoded(CpcContent.Pack(Encoding.Latin1.GetBytes(lines), draft.Old));
        }

        bool losesLine = isListing && CpcContent.IsPlainText(text) && text[^1] is not ((byte)'\r' or (byte)'\n');
        return new Encoded(
            CpcContent.Pack(bytes, draft.Old),
            Warning: losesLine ? "BASIC will not load the last line, which has no line end" : null);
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
}

/// <summary>Every record of an AMSDOS file.</summary>
internal sealed class RecordsForm() : FileForm(isBasicName: false)
{
    public override int ListedLength(StoredFile file) => file.Length;

    public override byte[] Read(StoredFile file) => file.ReadAll();
}
