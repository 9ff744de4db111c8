using System.CommandLine;
using RetroFs.Service;
using RetroFs.Vfs;

namespace RetroFs.Cli.Files;

/// <summary>Connects a command to this user's history and rescue folder. One that only reads never looks for them.</summary>
internal static class Keeping
{
    /// <summary>What to add to "it has no history".</summary>
    public static string WhyNone => UserFolders.KeepsHistory ? "" : $", since {UserFolders.HistoryVariable} is 0";

    public static Option<int?> At() =>
        DiskArguments.Number("--at", "Read this version of the image, as history lists it", 0, int.MaxValue);

    /// <summary>The options of a command that changes an image. Warnings are said at once, unless they have a listener.</summary>
    public static ViewOptions For(ViewOptions options)
    {
        StateFolders? state = UserFolders.FindState();
        return options with
        {
            HistoryFolder = UserFolders.KeepsHistory ? state?.History : null,
            RescueFolder = state?.Rescue,
            OnNotice = options.OnNotice ?? Say,
        };
    }

    /// <summary>The options that read a version, if one is asked for.</summary>
    public static ViewOptions At(this ViewOptions options, int? version) => version is null
        ? options
        : options with { Version = version, HistoryFolder = UserFolders.KeepsHistory ? UserFolders.FindState()?.History : null };

    /// <summary>A refusal is also the command's failure, and is said as that.</summary>
    public static void Say(Notice notice)
    {
        if (notice.Kind != NoticeKind.Refusal)
        {
            Terminal.Say($"warning: {notice.Message}");
        }
    }
}
