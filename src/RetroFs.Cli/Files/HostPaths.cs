using RetroFs.Service;

namespace RetroFs.Cli.Files;

/// <summary>Paths as the user gave them.</summary>
internal static class HostPaths
{
    /// <summary>The extension in lower case, without the dot.</summary>
    public static string ExtensionOf(string path) => Path.GetExtension(path).TrimStart('.').ToLowerInvariant();

    public static bool HasWildcard(ReadOnlySpan<char> name) => name.ContainsAny('*', '?');

    /// <summary>Expands <c>*</c> and <c>?</c> in last names, which Windows shells leave to the program.</summary>
    public static List<string> Expand(string[] paths)
    {
        var expanded = new List<string>(paths.Length);
        foreach (string path in paths)
        {
            expanded.AddRange(HasWildcard(Path.GetFileName(path.AsSpan())) && !Path.Exists(path) ? Match(path) : [path]);
        }

        return expanded;
    }

    /// <summary>Whether two paths lead to one file, with links followed.</summary>
    public static bool AreSameFile(string one, string other) =>
        File.Exists(one) && File.Exists(other) && Paths.AreSame(Resolve(one), Resolve(other));

    private static string Resolve(string file) =>
        Paths.Real(OperatingSystem.IsWindows() ? File.ResolveLinkTarget(file, returnFinalTarget: true)?.FullName ?? file : file);

    private static string[] Match(string pattern)
    {
        string folder = Path.GetDirectoryName(pattern) ?? "", searched = folder.Length > 0 ? folder : ".";
        string[] found = Directory.Exists(searched)
            ? Directory.GetFileSystemEntries(searched, Path.GetFileName(pattern), new EnumerationOptions())
            : [];
        return found.Length == 0
            ? [pattern]
            : [.. found.Select(path => Path.Join(folder, Path.GetFileName(path))).Order(StringComparer.Ordinal)];
    }
}
