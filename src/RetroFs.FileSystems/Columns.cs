namespace RetroFs.FileSystems;

internal static class Columns
{
    /// <summary>The cells in two columns, the left one filled first.</summary>
    public static IEnumerable<string> Two(IReadOnlyList<string> cells, int width)
    {
        int rows = (cells.Count + 1) / 2;
        return Enumerable.Range(0, rows)
            .Select(row => rows + row < cells.Count ? cells[row].PadRight(width) + cells[rows + row] : cells[row]);
    }
}
