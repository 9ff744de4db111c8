using System.Runtime.Versioning;
using System.Security.AccessControl;
using System.Security.Principal;
using System.ServiceProcess;
using Microsoft.Win32;
using RetroFs.Disks;

namespace RetroFs.Service;

/// <summary>
/// The Windows service. Every user sees its drives, so it runs under an account that has only an ordinary user's rights.
/// </summary>
internal sealed class WindowsService : ServiceSetup
{
    public const string Name = "RetroFs";

    private const string Advice = "run this from a prompt that has administrator rights";

    // Owned by the administrators, who with the system may change it; users may read it. Nothing is inherited.
    private const string FolderSecurity = "O:BAD:P(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;0x1200a9;;;BU)";

    private static readonly TimeSpan StopPatience = TimeSpan.FromSeconds(30);

    private static string Tool => Path.Join(Environment.SystemDirectory, "sc.exe");

    /// <summary>The arguments of <c>sc</c> that make or change the service.</summary>
    /// <remarks>Every word is quoted: Windows would try <c>C:\Program.exe</c> for a bare path with a space.</remarks>
    public static string[] Definition(IReadOnlyList<string> command) =>
    [
        Name,
        "binPath=", string.Join(' ', command.Select(Quote)),
        "start=", "auto",
        "obj=", $@"NT SERVICE\{Name}",
        "DisplayName=", "RetroFs disk image mounts",
    ];

    public override bool Uninstall()
    {
        if (!IsInstalled())
        {
            return false;
        }

        Stop();
        Require(Advice, Tool, "delete", Name);
        return true;
    }

    private protected override string PrepareDefaultConfiguration()
    {
        string folder = Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.CommonApplicationData), Name);
        if (OperatingSystem.IsWindows())
        {
            MakeAdministratorsFolder(new DirectoryInfo(folder));
        }

        return Path.Join(folder, "retrofs.json");
    }

    private protected override void Register(IReadOnlyList<string> command)
    {
        bool isInstalled = IsInstalled();
        if (isInstalled)
        {
            Stop();
        }

        Require(Advice, [Tool, isInstalled ? "config" : "create", .. Definition(command)]);

        // A service account could otherwise impersonate its callers.
        Run(Tool, "privs", Name, "SeChangeNotifyPrivilege/SeCreateGlobalPrivilege");
        Run(Tool, "failure", Name, "reset=", "86400", "actions=", "restart/2000");
        Require("the service's account must be able to read the program, so install RetroFs for all users", Tool, "start", Name);
    }

    // Backslashes before a closing quote would escape it, unless they are doubled. No path holds a quote.
    private static string Quote(string word) => $"\"{word}{word[word.TrimEnd('\\').Length..]}\"";

    private static bool IsInstalled()
    {
        if (!OperatingSystem.IsWindows())
        {
            return false;
        }

        using RegistryKey? key = Registry.LocalMachine.OpenSubKey($@"SYSTEM\CurrentControlSet\Services\{Name}");
        return key is not null;
    }

    private static void Stop()
    {
        if (Run(Tool, "stop", Name).Status == 0 && OperatingSystem.IsWindows())
        {
            try
            {
                using var service = new ServiceController(Name);
                service.WaitForStatus(ServiceControllerStatus.Stopped, StopPatience);
            }
            catch (System.ServiceProcess.TimeoutException)
            {
                throw new DiskException(DiskError.HostFailure, $"the {Name} service has not stopped yet; try again");
            }
        }
    }

    // Any user can make a folder in ProgramData before we do, and would then own the configuration.
    [SupportedOSPlatform("windows")]
    private static void MakeAdministratorsFolder(DirectoryInfo folder)
    {
        if (!Environment.IsPrivilegedProcess)
        {
            throw new DiskException(DiskError.NotPermitted, $"cannot install the service; {Advice}");
        }

        var security = new DirectorySecurity();
        security.SetSecurityDescriptorSddlForm(FolderSecurity, AccessControlSections.Owner | AccessControlSections.Access);
        folder.Create(security);
        if (folder.LinkTarget is not null
            || folder.GetAccessControl().GetOwner(typeof(SecurityIdentifier)) is not SecurityIdentifier owner
            || !(owner.IsWellKnown(WellKnownSidType.BuiltinAdministratorsSid)
                || owner.IsWellKnown(WellKnownSidType.LocalSystemSid)
                || owner == WindowsIdentity.GetCurrent().User))
        {
            throw new DiskException(
                DiskError.NotPermitted, $"{folder.FullName}: another user made this folder; remove it, and try again");
        }
    }
}
