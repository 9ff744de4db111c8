using RetroFs.Disks;

namespace RetroFs.Service;

internal static class ThisProgram
{
    /// <summary>The words that start this program again, whether it is native, a .NET tool, or run by <c>dotnet</c>.</summary>
    public static string[] Command
    {
        get
        {
            string program = Environment.ProcessPath
                ?? throw new DiskException(DiskError.HostFailure, "cannot find the retrofs program itself; reinstall it");
            return Path.GetFileNameWithoutExtension(program).Equals("dotnet", StringComparison.OrdinalIgnoreCase)
                ? [program, Path.Join(AppContext.BaseDirectory, "retrofs.dll")]
                : [program];
        }
    }

    /// <summary>As <see cref="Command"/>, through the link on the PATH if there is one, since that outlives an upgrade.</summary>
    public static string[] LastingCommand => Command is [string program]
        ? [OnPath(Path.GetFileName(program)).FirstOrDefault(link => Paths.Real(link) == Paths.Real(program)) ?? program]
        : Command;

    private static IEnumerable<string> OnPath(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Where(Path.IsPathFullyQualified)
        .Select(folder => Path.Join(folder, name));
}
