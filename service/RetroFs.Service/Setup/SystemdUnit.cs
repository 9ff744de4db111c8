using System.Globalization;

namespace RetroFs.Service;

/// <summary>A systemd user unit, so that the service has its user's rights and no more.</summary>
internal sealed class SystemdUnit : ServiceSetup
{
    private const string Name = "retrofs.service";

    private static string UnitPath => Path.Join(UserFolders.ConfigurationHome, "systemd/user", Name);

    /// <remarks>
    /// Options that imply NoNewPrivileges would stop the setuid fusermount3, and those that make a mount namespace would hide
    /// the mounts. KillMode=mixed lets the service unmount before its helpers are ended.
    /// </remarks>
    public static string Text(IReadOnlyList<string> command, Dictionary<string, string> variables) => $"""
        [Unit]
        Description=RetroFs disk image mounts

        [Service]
        Type=notify
        ExecStart={string.Join(' ', [Quote(command[0]), .. command.Skip(1).Select(QuoteArgument)])}
        Environment={string.Join(' ', variables.Select(variable => Quote($"{variable.Key}={variable.Value}")))}
        Restart=on-failure
        RestartSec=2
        KillMode=mixed

        [Install]
        WantedBy=default.target

        """;

    public override bool Uninstall()
    {
        if (!File.Exists(UnitPath))
        {
            return false;
        }

        // Where no user manager runs, there is no service to stop either.
        Run("systemctl", "--user", "disable", "--now", Name);
        File.Delete(UnitPath);
        Run("systemctl", "--user", "daemon-reload");
        return true;
    }

    private protected override void Register(IReadOnlyList<string> command)
    {
        WriteFile(UnitPath, Text(command, Variables));
        string advice = $"{UnitPath} is written: try again from a login session, or start 'retrofs service run' in another way";
        Require(advice, "systemctl", "--user", "daemon-reload");
        Require(advice, "systemctl", "--user", "enable", Name);
        Require($"see 'journalctl --user -u {Name}'", "systemctl", "--user", "restart", Name);
    }

    // Variables are expanded in the arguments, though not in the program's path.
    private static string QuoteArgument(string word) => Quote(word.Replace("$", "$$", StringComparison.Ordinal));

    // Inside quotes systemd still expands % specifiers and C escapes.
    private static string Quote(string word) => $"\"{string.Concat(word.Select(character => character switch
    {
        '\\' or '"' => $"\\{character}",
        '%' => "%%",
        < ' ' => string.Create(CultureInfo.InvariantCulture, $"\\x{(int)character:x2}"),
        _ => character.ToString(),
    }))}\"";
}
