using System.Text;
using RetroFs.Disks;

namespace RetroFs.Service;

/// <summary>Where this user's logs, rescued files, histories, control channels and configuration are.</summary>
public sealed class UserFolders
{
    public const string HistoryVariable = "RETROFS_HISTORY";

    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private const string MacFolder = "Library/Application Support/RetroFs";

    // macOS has 104 bytes for a socket's path, and Linux 108. Both counts include a separator and a terminator.
    private const int LongestChannelFolder = 104 - 2 - ChannelAddress.LongestName;

    private UserFolders(string state, IReadOnlyList<string> channels) => (State, Channels) = (state, channels);

    public string State { get; }

    public string Logs => Path.Join(State, "logs");

    public string Rescue => new StateFolders(State).Rescue;

    /// <summary>Null if the user wants none kept.</summary>
    public string? History => KeepsHistory ? new StateFolders(State).History : null;

    public static bool KeepsHistory => Environment.GetEnvironmentVariable(HistoryVariable) != "0";

    /// <summary>The folders of control channels. A new host takes the first; one from another login may be in any.</summary>
    internal IReadOnlyList<string> Channels { get; }

    public static string DefaultConfiguration => Path.Join(
        OperatingSystem.IsWindows() ? Path.Join(Known(Environment.SpecialFolder.ApplicationData), "RetroFs")
        : OperatingSystem.IsMacOS() && Variable("XDG_CONFIG_HOME") is null ? Path.Join(Home, MacFolder)
        : Path.Join(ConfigurationHome, "retrofs"),
        "retrofs.json");

    internal static string Home => Known(Environment.SpecialFolder.UserProfile);

    internal static string ConfigurationHome => Variable("XDG_CONFIG_HOME") ?? Path.Join(Home, ".config");

    // The profile is closed to other users, and what is made in it inherits that.
    private static string WindowsState =>
        Path.Join(Variable("XDG_STATE_HOME") ?? Known(Environment.SpecialFolder.LocalApplicationData), "RetroFs");

    /// <summary>The state folder that <see cref="Open"/> would take, for a command that can do without one.</summary>
    public static StateFolders? FindState() =>
        (OperatingSystem.IsWindows() ? WindowsState : FirstPrivate(StatePlaces())) is { } state ? new StateFolders(state) : null;

    /// <summary>Takes the first place of each kind that is, or can be made, private.</summary>
    public static UserFolders Open()
    {
        if (OperatingSystem.IsWindows())
        {
            return new UserFolders(WindowsState, [Directory.CreateDirectory(Path.Join(WindowsState, "run")).FullName]);
        }

        string state = FirstPrivate(StatePlaces()) ?? throw NoPlace("logs and rescued files", "XDG_STATE_HOME");
        string runtime = Variable("XDG_RUNTIME_DIR") ?? $"/run/user/{Unix.UserId}";
        string?[] channels =
        [
            Directory.Exists(runtime) ? FirstForSockets(Path.Join(runtime, "retrofs")) : null,
            FirstForSockets(Path.Join(state, "run"), $"/tmp/retrofs-{Unix.UserId}"),
        ];
        return new UserFolders(
            state, channels.OfType<string>().ToArray() is [_, ..] usable ? usable : throw NoPlace("sockets", "XDG_RUNTIME_DIR"));
    }

    /// <summary>
    /// Makes the folder if needed. False unless it is a real folder of this user, which is then closed to others.
    /// </summary>
    internal static bool TryMakePrivate(string folder)
    {
        if (OperatingSystem.IsWindows())
        {
            return Directory.CreateDirectory(folder).Exists;
        }

        try
        {
            if (RootPaths.Apply)
            {
                // sudo may leave HOME and the XDG variables pointing into the caller's folders.
                RootPaths.RequireFolder(folder);
            }

            Directory.CreateDirectory(folder, Private);
            if (Unix.Describe(Paths.Real(folder)) is not { IsFolder: true } item
                || item.Owner != Unix.UserId
                || Unix.Describe(folder)?.Owner != Unix.UserId)
            {
                return false;
            }

            if (item.Permissions != Private)
            {
                // Some file systems accept a mode and do not keep it.
                File.SetUnixFileMode(folder, Private);
                return File.GetUnixFileMode(folder) == Private;
            }

            return true;
        }
        catch (Exception failure) when (Problems.IsExpected(failure))
        {
            return false;
        }
    }

    private static IEnumerable<string> StatePlaces()
    {
        if (Variable("XDG_STATE_HOME") is { } chosen)
        {
            yield return Path.Join(chosen, "retrofs");
        }

        if (Directory.Exists(Home))
        {
            yield return Path.Join(Home, OperatingSystem.IsMacOS() ? MacFolder : ".local/state/retrofs");
        }

        yield return $"/var/tmp/retrofs-{Unix.UserId}";
    }

    private static string? FirstPrivate(IEnumerable<string> places) => places.FirstOrDefault(TryMakePrivate);

    private static string? FirstForSockets(params string[] places) =>
        FirstPrivate(places.Where(place => Encoding.UTF8.GetByteCount(place) <= LongestChannelFolder));

    // The XDG rules have relative paths ignored.
    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { } value && Path.IsPathFullyQualified(value) ? value : null;

    private static string Known(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);

    private static DiskException NoPlace(string purpose, string variable) => new(
        DiskError.HostFailure, $"found no private folder for {purpose}; set {variable} to a short path of your own");
}
