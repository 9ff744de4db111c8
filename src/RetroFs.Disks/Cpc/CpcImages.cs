using static RetroFs.Disks.Cpc.DskLayout;

namespace RetroFs.Disks.Cpc;

/// <summary>Opens and makes the CPC containers.</summary>
public static class CpcImages
{
    private const byte Gap = 0x4E;

    /// <summary>A formatted extended DSK.</summary>
    /// <param name="ids">The sector ids of each track, in the order in which they pass the head.</param>
    public static ICpcDisk CreateBlank(int tracks, int sides, IReadOnlyList<int> ids)
    {
        List<byte[]> blocks = [];
        for (int index = 0; index < tracks * sides; index++)
        {
            byte[] block = new byte[HeaderSize + ids.Count * ICpcDisk.SectorSize];
            TrackSignature.CopyTo(block);
            (block[TrackNumber], block[TrackSide]) = ((byte)(index / sides), (byte)(index % sides));
            (block[TrackSizeCode], block[TrackSectors], block[TrackGap], block[TrackFiller]) =
                (SizeCode512, (byte)ids.Count, Gap, Filler);
            for (int place = 0; place < ids.Count; place++)
            {
                ReadOnlySpan<byte> info =
                    [block[TrackNumber], block[TrackSide], (byte)ids[place], SizeCode512, 0, 0, 0, ICpcDisk.SectorSize >> 8];
                info.CopyTo(block.AsSpan(SectorList + place * InfoSize));
            }

            block.AsSpan(HeaderSize).Fill(Filler);
            blocks.Add(block);
        }

        return new DskDisk(new ImageBytes(DskConverter.Assemble(blocks, sides, isExtended: true)));
    }

    internal static IReadOnlyList<IDisk> Open(ImageBytes image, string extension) =>
        image.Read(0, Math.Min(image.Length, SignatureLength)) is var start && (IsExtended(start) || IsStandard(start))
            ? [new DskDisk(image)]
            : [];
}
