using System.Buffers.Binary;
using RetroFs.FileSystems;
using RetroFs.FileSystems.Dos33;

namespace RetroFs.Vfs.Rules.Dos33;

/// <summary>A B file's data. Under a name that states no address, AppleSingle content is unpacked.</summary>
internal sealed class BinaryForm(int? load) : PayloadForm(DosFileType.Binary, HeaderSize)
{
    public const int DefaultLoad = 0x2000;

    private const int HeaderSize = 4;

    // BSAVE writes one byte more than it is asked to.
    private const int SpareByte = 1;

    public override string Kind => nameof(BinaryForm);

    public override Addresses Addresses => new(load);

    public override OpenAddresses LeavesOpen(ReadOnlySpan<byte> bytes) =>
        load is null && !AppleSingle.IsOne(bytes) ? OpenAddresses.Load : OpenAddresses.None;

    public static int? LoadOf(StoredFile file)
    {
        Span<byte> address = stackalloc byte[sizeof(ushort)];
        return file.TryRead(0, address) ? BinaryPrimitives.ReadUInt16LittleEndian(address) : null;
    }

    public static FileContent WithLoad(StoredFile file, int load)
    {
        FileContent content = file.ReadContent();
        byte[] bytes = content.Bytes.ToArray();
        BinaryPrimitives.WriteUInt16LittleEndian(bytes, (ushort)load);
        return content with { Bytes = bytes };
    }

    public override int? ListedLength(StoredFile file) =>
        SoundLength(file) is { } length && file.Length - (HeaderSize + length + SpareByte) < SectorSize ? length : null;

    public override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft)
    {
        int? address = draft.Old is { } old ? LoadOf(old) : null;
        if (load is null && AppleSingle.Unpack(bytes, draft.IsWhole) is { } single)
        {
            DosFileType type = single.ProDosType is { } code ? DosEnding.OfProDos(code).Type : DosFileType.Binary;
            if (type != DosFileType.Binary)
            {
                Form form = type is DosFileType.Applesoft or DosFileType.IntegerBasic
                    ? new TokensForm(type)
                    : new SectorsForm(type);
                return form.Encode(single.Data, draft with { Old = null }) with { Type = (byte)type };
            }

            (bytes, address) = (single.Data, single.Auxiliary ?? address);
        }

        Span<byte> lead = stackalloc byte[sizeof(ushort)];
        BinaryPrimitives.WriteUInt16LittleEndian(lead, (ushort)(address ?? load ?? DefaultLoad));
        return new Encoded(Pack(lead, bytes.Span, draft.Old));
    }
}
