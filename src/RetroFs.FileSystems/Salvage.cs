using RetroFs.Disks;

namespace RetroFs.FileSystems;

/// <summary>What can be read of a file.</summary>
/// <param name="Bytes">As <see cref="StoredFile.Read"/> gives them, with zeros in the gaps.</param>
/// <param name="Gaps">In order. Empty when the file is whole.</param>
public sealed record Salvage(byte[] Bytes, IReadOnlyList<Gap> Gaps)
{
    /// <summary>Fills a piece from an offset, or throws Damaged.</summary>
    public delegate void PieceReader(int offset, Span<byte> piece);

    /// <summary>Reads piece by piece. Neighbours that fail in the same words make one gap.</summary>
    /// <param name="lostEnd">Why there may have been more after <paramref name="length"/>, or null.</param>
    public static Salvage Collect(int length, int pieceSize, PieceReader read, string? lostEnd = null)
    {
        byte[] bytes = new byte[length];
        List<Gap> gaps = [];
        for (int offset = 0; offset < length; offset += pieceSize)
        {
            Span<byte> piece = bytes.AsSpan(offset, Math.Min(pieceSize, length - offset));
            try
            {
                read(offset, piece);
            }
            catch (DiskException fault) when (fault.Error == DiskError.Damaged)
            {
                piece.Clear();
                if (gaps is [.., var last] && last.End == offset && last.Reason == fault.Message)
                {
                    gaps[^1] = last with { Length = last.Length + piece.Length };
                }
                else
                {
                    gaps.Add(new Gap(offset, piece.Length, fault.Message));
                }
            }
        }

        if (lostEnd is not null)
        {
            gaps.Add(new Gap(length, 0, lostEnd));
        }

        return new Salvage(bytes, gaps);
    }
}

/// <summary>Bytes of a file that are lost. A length of 0 stands for whatever came after <paramref name="Offset"/>.</summary>
public readonly record struct Gap(int Offset, int Length, string Reason)
{
    public int End => Offset + Length;
}
