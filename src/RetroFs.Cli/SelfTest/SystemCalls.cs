using System.Diagnostics;

namespace RetroFs.Cli.SelfTest;

/// <summary>What a user's own tools do. A refusal is an <see cref="IOException"/> or a denied access.</summary>
internal static class SystemCalls
{
    /// <summary><c>CopyFile</c>, as Explorer has it, or <c>cp</c>, which unlike .NET reports a close that fails.</summary>
    /// <param name="preserves">Whether a read-only source must give a read-only copy.</param>
    public static void Copy(string source, string target, bool preserves = false)
    {
        if (OperatingSystem.IsWindows())
        {
            File.Copy(source, target, overwrite: true);
        }
        else
        {
            Run("cp", preserves ? ["-p", source, target] : [source, target]);
        }
    }

    /// <summary>Asks for one name, as a shell does before it deletes or runs a file.</summary>
    public static void List(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            Run(Path.Join(Environment.SystemDirectory, "cmd.exe"), ["/d", "/c", "dir", "/b", path]);
        }
        else
        {
            Run("ls", [path]);
        }
    }

    private static void Run(string program, string[] arguments)
    {
        using Process tool = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        string errors = tool.StandardError.ReadToEnd();
        tool.WaitForExit();
        if (tool.ExitCode != 0)
        {
            throw new IOException(errors.Trim().ReplaceLineEndings("; "), tool.ExitCode);
        }
    }
}
