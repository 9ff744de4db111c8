using System.Security;

namespace RetroFs.Service;

/// <summary>A launchd agent, which runs as its user from login to logout.</summary>
internal sealed class LaunchdAgent : ServiceSetup
{
    private const string Label = "retrofs.service";

    private static string AgentPath => Path.Join(UserFolders.Home, "Library/LaunchAgents", $"{Label}.plist");

    private static string Domain => $"gui/{Unix.UserId}";

    public static string Text(IReadOnlyList<string> command, Dictionary<string, string> variables) => $"""
        <?xml version="1.0" encoding="UTF-8"?>
        <!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
        <plist version="1.0">
        <dict>
          <key>Label</key>{Element(Label)}
          <key>ProgramArguments</key>
          <array>{string.Concat(command.Select(word => $"\n    {Element(word)}"))}
          </array>
          <key>EnvironmentVariables</key>
          <dict>{string.Concat(variables.Select(variable => $"<key>{variable.Key}</key>{Element(variable.Value)}"))}</dict>
          <key>RunAtLoad</key><true/>
          <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
        </dict>
        </plist>

        """;

    public override bool Uninstall()
    {
        if (!File.Exists(AgentPath))
        {
            return false;
        }

        Unload();
        File.Delete(AgentPath);
        return true;
    }

    private protected override void Register(IReadOnlyList<string> command)
    {
        Uninstall();
        WriteFile(AgentPath, Text(command, Variables));
        Require($"{AgentPath} is written, and starts at your next login", "launchctl", "bootstrap", Domain, AgentPath);
    }

    // It fails when the agent is not loaded, which is as good.
    private static void Unload() => Run("launchctl", "bootout", Domain, AgentPath);

    private static string Element(string text) => $"<string>{SecurityElement.Escape(text)}</string>";
}
