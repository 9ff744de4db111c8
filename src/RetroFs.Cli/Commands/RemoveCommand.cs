using RetroFs.Cli.Files;
using RetroFs.Vfs;

namespace RetroFs.Cli.Commands;

internal static class RemoveCommand
{
    public static Subcommand Create() => NamedEdit.Define(
        new Subcommand("rm", "Delete files from a disk image", "retrofs rm game.dsk notes.txt", "retrofs rm cpc.dsk \"*.bak\""),
        "Names of files or folders, as catalog shows them, or patterns",
        (editor, catalog, names) =>
        {
            Remove(editor.View, catalog, names);
            return [];
        });

    private static void Remove(IMountedView view, DiskCatalog catalog, string[] names)
    {
        List<string> folders = [.. names.SelectMany(name => DiskNames.Folders(view, name)).Distinct()];
        DiskNames.SelectAll(view, catalog, names).ForEach(file => view.Delete(file.ListedPath));
        // A folder's path is shorter than those of the folders in it.
        folders.OrderByDescending(folder => folder.Length).ToList().ForEach(view.DeleteFolder);
    }
}
