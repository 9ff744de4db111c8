using System.Globalization;

namespace RetroFs.Speed;

/// <summary>A mount of ours or of the baseline, timed from the start of its command until it has answered.</summary>
internal sealed class Mount : IDisposable
{
    private readonly string[] _unmount;

    private Mount(string point, string[] mount, string[] unmount)
    {
        (Point, _unmount) = (Directory.CreateDirectory(point).FullName, unmount);
        using var command = new NativeCommand(mount);
        Milliseconds = Report.Time(() =>
        {
            command.Succeed();
            _ = Directory.GetLastWriteTimeUtc(point);
        });
    }

    public string Point { get; }

    public double Milliseconds { get; }

    /// <summary>The most that the process which serves it has had resident.</summary>
    public double PeakMegabytes => Servers
        .SelectMany(process => File.ReadLines($"{process}/status"))
        .Where(line => line.StartsWith("VmHWM:", StringComparison.Ordinal))
        .Max(line => double.Parse(line.Split(' ', '\t')[^2], CultureInfo.InvariantCulture) / 1000);

    /// <summary>The bytes that this process has passed to the system to write.</summary>
    public long BytesWritten => Servers
        .SelectMany(process => File.ReadLines($"{process}/io"))
        .Select(line => line.Split(' '))
        .Where(words => words[0] == "wchar:")
        .Max(words => long.Parse(words[1], CultureInfo.InvariantCulture));

    private IEnumerable<string> Servers => Directory.GetDirectories("/proc").Where(process =>
        char.IsAsciiDigit(Path.GetFileName(process)[0]) && ReadOrEmpty($"{process}/cmdline").Split('\0').Contains(Point));

    public static Mount Ours(string retrofs, string source, string point, params string[] options) =>
        new(point, [retrofs, "mount", source, point, .. options], [retrofs, "unmount", point]);

    // The example mirrors the whole tree; "subdir" spares it the longer look-ups.
    public static Mount Passthrough(string program, string folder, string point) =>
        new(point, [program, "-o", $"modules=subdir,subdir={folder}", point], ["fusermount3", "-u", point]);

    public double Close()
    {
        Dispose();
        return Milliseconds;
    }

    public void Dispose()
    {
        using var command = new NativeCommand(_unmount);
        command.Succeed();
    }

    private static string ReadOrEmpty(string path)
    {
        try
        {
            return File.ReadAllText(path);
        }
        catch (IOException)
        {
            return "";
        }
    }
}
