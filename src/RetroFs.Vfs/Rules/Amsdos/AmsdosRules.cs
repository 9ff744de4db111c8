using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Amsdos;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Rules.Amsdos;

internal sealed class AmsdosRules(ViewKind view) : IViewRules
{
    private const int StemLength = 8, ExtensionLength = 3;
    private const string BasicMark = "..bas", BinaryMark = "..bin", Fit = "AMSDOS has room for 8 characters, a dot and 3 more";

    public Shown Show(StoredFile file, int ordinal)
    {
        string name = NameOf(file.Label, CpcContent.HeaderOf(file), ordinal);
        FileForm form = FormOf(IsBasicName(name));
        return new Shown(name, form, form.ListedLength(file));
    }

    public string NameOf(FileLabel label, Form form) => NameOf(label, null, 1);

    public Target<T> Resolve<T>(string name, int folder, FileFinder<T> find)
        where T : class, INamedFile
    {
        bool isMarked = name.EndsWith(BasicMark, StringComparison.OrdinalIgnoreCase)
            || name.EndsWith(BinaryMark, StringComparison.OrdinalIgnoreCase);
        int dot = isMarked ? name.Length - BasicMark.Length : name.LastIndexOf('.');
        ReadOnlySpan<char> stem = dot < 0 ? name : name.AsSpan(0, dot);
        string extension = dot < 0 || isMarked ? "" : NameEscaping.Unescape(name.AsSpan(dot + 1));
        Addresses addresses = StemSuffix.TakeAddresses(ref stem);
        Form form = addresses.Load is null ? FormOf(IsBasicName(name)) : new HeaderlessForm(addresses);

        string storedStem = NameEscaping.Unescape(stem);
        var label = new FileLabel(Pad(storedStem), Folder: folder);
        // Live files never repeat a name, but deleted ones do.
        T? file = StemSuffix.TakeOrdinal(ref stem) is > 1 and int ordinal
            ? find(Pad(NameEscaping.Unescape(stem)), ordinal)
            : null;
        DiskException? obstacle = file is not null ? null
            : NameEscaping.Reject(name)
            ?? NameEscaping.RejectField(storedStem, StemLength, Fit)
            ?? NameEscaping.RejectField(extension, ExtensionLength, Fit)
            ?? (label.Name.AsSpan().ContainsAnyExceptInRange('\0', '\x7F')
                ? new DiskException(
                    DiskError.InvalidName, "AMSDOS keeps flags in bit 7 of a name, so %80 to %FF cannot be stored")
                : null);
        file ??= obstacle is null ? find(label.Name, 1) : null;
        return new Target<T>(file, file?.Label ?? label, form, obstacle);

        string Pad(string text) => text.PadRight(StemLength) + extension.PadRight(ExtensionLength);
    }

    public string? TypeLetterOf(FileLabel label) => null;

    public string KindOf(StoredFile file) => CpcContent.HeaderOf(file) switch
    {
        null => "plain",
        { IsBasic: true, IsProtected: true } => "protected",
        { IsBasic: true } => "basic",
        { IsBinary: true } => "binary",
        _ => "other",
    };

    public Addresses AddressesOf(StoredFile file) =>
        CpcContent.HeaderOf(file) is { } header ? new(header.Load, header.Entry) : default;

    public Encoded WithAddresses(StoredFile file, Addresses addresses)
    {
        FileContent content = file.ReadContent();
        byte[] records = content.Bytes.ToArray();
        AmsdosHeader header = AmsdosHeader.Parse(records)!.Value;
        (header with { Load = (ushort)(addresses.Load ?? header.Load), Entry = (ushort)(addresses.Entry ?? header.Entry) })
            .WriteTo(records);
        return new Encoded(content with { Bytes = records });
    }

    private static bool IsBasicName(string name) => name.EndsWith(".bas", StringComparison.OrdinalIgnoreCase);

    private static string NameOf(FileLabel label, AmsdosHeader? header, int ordinal)
    {
        string stem = NameEscaping.EscapeStem(
            label.Name[..StemLength].TrimEnd(' '), escapesDots: true) + (ordinal == 1 ? "" : $"~{ordinal}");
        string extension = label.Name[StemLength..].TrimEnd(' ');
        string name = extension.Length > 0 ? $"{stem}.{NameEscaping.EscapeExtension(extension)}"
            : stem + header switch { { IsBasic: true } => BasicMark, { IsBinary: true } => BinaryMark, _ => "" };
        // No first character takes a name out of the pattern *~, so there the last is escaped.
        return ScratchNames.Matches(name) ? NameEscaping.EscapeAt(name, name.EndsWith('~') ? name.Length - 1 : 0) : name;
    }

    private FileForm FormOf(bool isBasicName) => view switch
    {
        ViewKind.Raw => new RecordsForm(),
        ViewKind.Source => new SourceForm(isBasicName),
        _ => new FileForm(isBasicName),
    };
}
