using RetroFs.Vfs;
using RetroFs.WinFsp.Native;

namespace RetroFs.WinFsp;

/// <summary>A folder's items in a fixed order, which the driver fetches a buffer at a time.</summary>
internal sealed class FolderListing
{
    private const int EndMarkSize = sizeof(ushort);

    private static readonly Comparer<ItemInfo> Order = Comparer<ItemInfo>.Create((left, right) => Compare(left.Name, right.Name));

    private readonly ItemInfo[] _items;

    public FolderListing(IEnumerable<ItemInfo> items) => _items = [.. items.Order(Order)];

    /// <summary>Packs the items that follow the marker, and returns the bytes used.</summary>
    /// <param name="marker">The last name that the driver got, which may have gone since; null at the start.</param>
    public int Read(string? marker, Span<byte> buffer)
    {
        int found = marker is null ? ~0 : Array.BinarySearch(_items, default(ItemInfo) with { Name = marker }, Order);
        int used = 0;
        foreach (ItemInfo item in _items.AsSpan(found < 0 ? ~found : found + 1))
        {
            if (!Records.TryAppend(buffer, ref used, new FolderRecord { FileInfo = Records.Describe(item) }, item.Name))
            {
                return used;
            }
        }

        if (buffer.Length - used < EndMarkSize)
        {
            return used;
        }

        buffer.Slice(used, EndMarkSize).Clear();
        return used + EndMarkSize;
    }

    private static int Compare(string left, string right) =>
        Rank(left) != Rank(right) ? Rank(left) - Rank(right)
        : StringComparer.OrdinalIgnoreCase.Compare(left, right) is not 0 and var order ? order
        : string.CompareOrdinal(left, right);

    private static int Rank(string name) => name switch { "." => 0, ".." => 1, _ => 2 };
}
