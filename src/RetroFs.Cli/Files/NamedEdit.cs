using System.CommandLine;
using RetroFs.Vfs;

namespace RetroFs.Cli.Files;

/// <summary>The commands that take an image and names on it, and change all of those files or none.</summary>
internal static class NamedEdit
{
    /// <summary>A command that does one thing to each file that its names and patterns select.</summary>
    public static Subcommand ForEachFile(Subcommand command, Action<IMountedView, string> change) =>
        Define(command, "Host names, as catalog shows them, or patterns", (editor, image, names) =>
        {
            DiskNames.SelectAll(editor.View, image, names).ForEach(file => change(editor.View, file.ListedPath));
            return [];
        });

    /// <param name="change">Given the editor, the image and the names. Returns the lines to print.</param>
    public static Subcommand Define(
        Subcommand command, string aboutNames, Func<ImageEditor, string, string[], List<string>> change)
    {
        Argument<string> image = DiskArguments.Image();
        Argument<string[]> names = DiskArguments.Names(aboutNames, ArgumentArity.OneOrMore);
        command.Add(image);
        command.Add(names);
        var overrides = new VolumeOverrides(command);
        return command.Runs(line => OneImage.Edit(
            line.GetRequiredValue(image),
            new ViewOptions { Volume = overrides.Read(line) },
            editor => change(editor, line.GetRequiredValue(image), line.GetRequiredValue(names))));
    }
}
