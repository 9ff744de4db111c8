using RetroFs.FileSystems;
using RetroFs.Vfs.Images;

namespace RetroFs.Vfs;

public sealed record ViewOptions
{
    public ViewKind View { get; init; }

    public bool ReadOnly { get; init; }

    /// <summary>Lets a collection be written.</summary>
    public bool Writable { get; init; }

    public VolumeOptions Volume { get; init; }

    /// <summary>Where bytes go that were accepted but cannot be stored. Made when first needed. Null keeps none.</summary>
    public string? RescueFolder { get; init; }

    /// <summary>Where the versions of changed images are kept. Made when first needed. Null keeps none.</summary>
    public string? HistoryFolder { get; init; }

    /// <summary>Shows this version from the image's history, read-only, in place of the image.</summary>
    public int? Version { get; init; }

    /// <summary>The full path of the mount point, which a collection must never enter.</summary>
    public string? MountPoint { get; init; }

    /// <summary>Whether any other RetroFs mount is at a path without links. Two collections would enter each other.</summary>
    public Func<string, bool>? IsOtherMount { get; init; }

    /// <summary>Told of refusals, warnings and rescues. Called under the view's lock, so it must not call the view.</summary>
    public Action<Notice>? OnNotice { get; init; }

    /// <summary>Told in words, as a single image is opened, if it holds another part or system.</summary>
    public Action<string>? OnOtherVolumes { get; init; }

    /// <summary>Called before each step of a save, so that a test can make it fail.</summary>
    internal Action<SaveStep>? OnSaveStep { get; init; }

    /// <summary>What saves, journals and histories are written through, so that a test can watch or fail each call.</summary>
    internal IHostFiles Host { get; init; } = IHostFiles.Current;

    internal long HistoryBytes { get; init; } = Limits.HistoryBytes;
}

public enum ViewKind
{
    Files,
    Source,
    Raw,
    Desktop,
}

/// <summary>Something the user should hear of, since a file manager shows only a code.</summary>
/// <param name="Message">Names the file and the cause, and is free of control characters.</param>
/// <param name="RescuedTo">The host file that holds the bytes, for <see cref="NoticeKind.Rescue"/>.</param>
public sealed record Notice(NoticeKind Kind, string Message, string? RescuedTo = null, Harm Harm = Harm.None);

/// <summary>What a warning is about, if it is something that an unmount must tell of.</summary>
public enum Harm
{
    None,
    /// <summary>A file may be half written, or an emulator may yet write to a disk that nobody follows.</summary>
    Unfinished,
    /// <summary>Bytes could be neither stored nor rescued.</summary>
    Lost,
}

public enum NoticeKind
{
    Refusal,
    Warning,
    Rescue,
}
