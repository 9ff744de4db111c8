namespace RetroFs.FileSystems;

/// <summary>A folder below the root.</summary>
/// <param name="Key">
/// What <see cref="FileLabel.Folder"/> holds for the items in it: from 1 to <see cref="LastKey"/>, and kept by a rename or move.
/// </param>
/// <param name="Damage">Why its items cannot be listed, or null.</param>
public sealed record StoredFolder(int Key, FileLabel Label, string? Damage = null)
{
    public const int Root = 0, LastKey = ushort.MaxValue;

    /// <summary>The name for people, as <see cref="StoredFile.DisplayName"/>.</summary>
    public string DisplayName { get => field ?? Label.Name; init; }

    /// <summary>CP/M's users above 0, each of which has its number as its key.</summary>
    internal static IReadOnlyList<StoredFolder> Users => field ??= ListUsers();

    private static StoredFolder[] ListUsers()
    {
        var users = new StoredFolder[VolumeTraits.LastUser];
        for (int user = 1; user <= users.Length; user++)
        {
            users[user - 1] = new StoredFolder(user, new FileLabel($"user{user}"));
        }

        return users;
    }
}
