using System.Runtime.InteropServices;
using RetroFs.FileSystems;

namespace RetroFs.Vfs.Rules;

/// <summary>A file with the number that tells it from earlier ones of its name.</summary>
internal sealed record NumberedFile(StoredFile Stored, int Ordinal) : INamedFile
{
    public FileLabel Label => Stored.Label;

    public Form? CreatedAs => null;

    public static List<NumberedFile> Number(IEnumerable<StoredFile> files)
    {
        Dictionary<(string, int), int> counts = [];
        List<NumberedFile> numbered = [];
        foreach (StoredFile file in files)
        {
            numbered.Add(
                new NumberedFile(
                    file, ++CollectionsMarshal.GetValueRefOrAddDefault(counts, (file.Label.Name, file.Label.Folder), out _)));
        }

        return numbered;
    }
}
