namespace RetroFs.Service;

/// <summary>What a mount that has ended leaves for its user to see to.</summary>
/// <param name="Rescued">The host files that hold what could not be stored.</param>
/// <param name="Unfinished">A message for each file that may be half written, and each disk that is still inserted.</param>
/// <param name="Lost">A message for each file that could be neither stored nor rescued.</param>
public sealed record Aftermath(IReadOnlyList<string> Rescued, IReadOnlyList<string> Unfinished, IReadOnlyList<string> Lost)
{
    public static Aftermath None { get; } = new([], [], []);
}
