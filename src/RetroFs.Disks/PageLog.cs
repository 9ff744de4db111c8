namespace RetroFs.Disks;

/// <summary>The pages of an image as they were before they were first edited.</summary>
public sealed class PageLog
{
    private static readonly byte[] Zeros = new byte[ImageBytes.PageSize];

    private readonly Dictionary<int, ReadOnlyMemory<byte>> _pages = [];

    /// <summary>Where each page starts, in rising order.</summary>
    public IEnumerable<int> Offsets => _pages.Keys.Order();

    public ReadOnlySpan<byte> Before(int offset) => _pages[offset].Span;

    public void Restore(Span<byte> image)
    {
        foreach ((int offset, ReadOnlyMemory<byte> page) in _pages)
        {
            page.Span.CopyTo(image[offset..]);
        }
    }

    internal void Keep(int offset, ReadOnlySpan<byte> page)
    {
        if (!_pages.ContainsKey(offset))
        {
            // A large file mostly goes into blank blocks.
            _pages[offset] = page.ContainsAnyExcept((byte)0) ? page.ToArray() : Zeros.AsMemory(0, page.Length);
        }
    }
}
