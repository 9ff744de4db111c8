using RetroFs.Disks;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>What a path leads to.</summary>
/// <param name="Node">The item there, if any.</param>
/// <param name="Target">What the name means on the disk. Null for a folder and for a scratch name.</param>
internal readonly record struct Place(string Path, Node? Node, Target<Node>? Target = null)
{
    public Form? Form => Target?.Form;

    public static DiskException PartialForm() =>
        new(DiskError.NotPermitted, "this name shows only part of the file, and the rest would be lost; use its .raw name");

    public Node Require() => Node ?? throw new DiskException(DiskError.NotFound, "no such file");

    public Node RequireFile() =>
        Require() is { IsFolder: false } file ? file : throw new DiskException(DiskError.IsAFolder, "it is a folder");

    /// <summary>Whether a file created here stays in memory. A placeholder does only if its name does not fit.</summary>
    public bool MakesScratch(UnixFileMode mode) =>
        Target is not { } target || ScratchNames.Matches(ViewPath.NameOf(Path), mode)
        || (target.Obstacle?.Error == DiskError.NameTooLong && ScratchNames.IsPlaceholder(ViewPath.NameOf(Path)));

    public void RequireVacant()
    {
        if (Node is not null)
        {
            throw new DiskException(DiskError.AlreadyExists, "it already exists");
        }
    }
}
