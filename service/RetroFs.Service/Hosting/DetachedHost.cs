using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using Microsoft.Win32.SafeHandles;
using RetroFs.Disks;

namespace RetroFs.Service;

/// <summary>Both sides of leaving a host process behind: it either announces its mount, or fails as any command does.</summary>
public static partial class DetachedHost
{
    private const int FirstStandardHandle = -10, LastStandardHandle = -12, InheritFlag = 1, OutputDescriptor = 1;

    /// <summary>Runs this program with the arguments, and returns when it has mounted or ended.</summary>
    public static HostStart Start(IEnumerable<string> arguments)
    {
        string[] program = ThisProgram.Command;
        var start = new ProcessStartInfo(program[0], [.. program[1..], .. arguments])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = Encoding.Default,
            StandardOutputEncoding = Encoding.Default,
            StandardErrorEncoding = Encoding.Default,
            CreateNoWindow = true,
        };
        WithholdCallersPipes();
        try
        {
            using Process host = Process.Start(start)!;
            if (host.StandardOutput.ReadLine() is ['{', ..] line)
            {
                return new HostStart(JsonSerializer.Deserialize(line, ServiceJson.Default.MountStatus));
            }

            string messages = host.StandardError.ReadToEnd();
            host.WaitForExit();
            return new HostStart(null, host.ExitCode, messages);
        }
        catch (Win32Exception failure)
        {
            throw new DiskException(DiskError.HostFailure, $"{failure.Message}; try --foreground", failure);
        }
    }

    /// <summary>Puts the host out of reach of the caller's terminal and its Ctrl-C.</summary>
    internal static void LeaveSession()
    {
        if (!OperatingSystem.IsWindows())
        {
            _ = Unix.StartSession();
        }
    }

    /// <summary>Tells the waiting command that the mount answers. The mount stays even if the command has gone.</summary>
    internal static void Announce(MountStatus mount)
    {
        Problems.Ignoring(() =>
        {
            using Stream output = OperatingSystem.IsWindows()
                ? Console.OpenStandardOutput()
                : new FileStream(new SafeFileHandle(OutputDescriptor, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            JsonLines.Write(output, mount, ServiceJson.Default.MountStatus);
        });
        if (!OperatingSystem.IsWindows())
        {
            Unix.DropStandardDescriptors();
        }
    }

    // Whoever reads the caller's pipes waits until every process has closed them.
    private static void WithholdCallersPipes()
    {
        if (!OperatingSystem.IsWindows())
        {
            Unix.WithholdDescriptors();
            return;
        }

        for (int which = FirstStandardHandle; which >= LastStandardHandle; which--)
        {
            _ = SetHandleInformation(GetStdHandle(which), InheritFlag, 0);
        }
    }

    [LibraryImport("kernel32")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32")]
    private static partial int SetHandleInformation(nint handle, int mask, int flags);
}

/// <param name="Mount">Null when the host ended instead, with that exit status and those messages.</param>
public sealed record HostStart(MountStatus? Mount, int ExitStatus = 0, string Messages = "");
