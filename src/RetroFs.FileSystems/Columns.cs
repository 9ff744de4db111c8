namespace RetroFs.FileSystems;

internal static class Columns
{
    /// <summary>The cells in columns of a given width, each column filled before the next.</summary>
    public static IEnumerable<string> Of(IReadOnlyList<string> cells, int columns, int width)
    {
        int rows = (cells.Count + columns - 1) / columns;
        return Enumerable.Range(0, rows).Select(row =>
            string.Concat(cells.Where((_, place) => place % rows == row).Select(cell => cell.PadRight(width))).TrimEnd(' '));
    }
}
