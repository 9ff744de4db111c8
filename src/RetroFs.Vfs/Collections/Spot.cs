using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace RetroFs.Vfs.Collections;

/// <summary>Where a folder or an image is in a collection.</summary>
/// <param name="Archive">The zip that holds it, unless that is the collection itself.</param>
/// <param name="Path">From the collection's root, for which it is empty.</param>
internal sealed record Spot(TreeItem Item, Spot? Archive, string Path)
{
    /// <summary>The same whenever the item is opened. The ids of its files count up from it.</summary>
    public ulong Id { get; } = HashOf(Item.Location);

    public static ulong HashOf(string text) => (XxHash64.HashToUInt64(MemoryMarshal.AsBytes(text.AsSpan())) >> 2) + 1;
}
