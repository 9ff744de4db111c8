using System.Globalization;

namespace RetroFs.FileSystems.ProDos;

/// <summary>What BASIC.SYSTEM prints for the root: CAT in 40 columns, or CATALOG in 80.</summary>
internal static class ClassicListing
{
    private const string NoDate = "<NO DATE>";

    public static List<string> Of(ProDosVolume volume, bool wide)
    {
        List<string> lines =
        [
            "", $"/{volume.Name.ToUpperInvariant()}", "",
            " NAME           TYPE  BLOCKS  MODIFIED" + (wide ? "         CREATED          ENDFILE SUBTYPE" : ""), "",
        ];
        Folder root = volume.Tree.Root;
        for (int place = 1; place < root.Items.Count; place++)
        {
            if (!root.Items[place].IsFree)
            {
                lines.Add(LineOf(volume.Writer.Read(root.SlotAt(place)), wide));
            }
        }

        int free = volume.StatedFreeUnits, total = volume.Device.Count;
        lines.Add("");
        lines.Add($"BLOCKS FREE:{free,5}     BLOCKS USED:{total - free,5}" + (wide ? $"     TOTAL BLOCKS:{total,5}" : ""));
        return lines;
    }

    private static string LineOf(Entry entry, bool wide)
    {
        FileLabel label = entry.LabelIn(StoredFolder.Root);
        string start = $"{(label.IsLocked ? '*' : ' ')}{ControlPictures.Show(label.Name),-15} "
            + $"{ProDosTypes.WordFor(label.Type)}{entry.BlocksUsed,8}  ";
        if (!wide)
        {
            return start + DayOf(label.Modified);
        }

        string subtype = label.Type switch
        {
            ProDosTypes.Binary => $" A=${label.Auxiliary:X4}",
            ProDosTypes.Text => $" R={label.Auxiliary,5}",
            _ => "",
        };
        return $"{start}{TimeOf(label.Modified),-17}{TimeOf(entry.Created),-15}{entry.Length,9}{subtype}";
    }

    private static string DayOf(DateTime? date) =>
        date?.ToString("d-MMM-yy", CultureInfo.InvariantCulture).ToUpperInvariant().PadLeft(NoDate.Length) ?? NoDate;

    private static string TimeOf(DateTime? date) => date is { } time ? $"{DayOf(time)} {time.Hour,2}:{time.Minute:D2}" : NoDate;
}
