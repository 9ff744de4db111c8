namespace RetroFs.Basic;

/// <summary>The lines that one warning is about.</summary>
public sealed class Notes
{
    private const int MostNamed = 5;

    private readonly List<int> _named = [];
    private int _count;

    /// <summary>Several warnings as one, or null if there is none.</summary>
    public static string? Join(params IEnumerable<string?> warnings) =>
        string.Join("; ", warnings.OfType<string>()) is { Length: > 0 } joined ? joined : null;

    internal void Add(int line)
    {
        if (_count++ < MostNamed)
        {
            _named.Add(line);
        }
    }

    /// <summary>The warning for a list such as "3, 7", or null if no line was added.</summary>
    internal string? Tell(Func<string, string> warning) =>
        _count == 0 ? null : warning(string.Join(", ", _named) + (_count > MostNamed ? $" and {_count - MostNamed} more" : ""));
}
