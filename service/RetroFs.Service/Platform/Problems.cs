using RetroFs.Disks;

namespace RetroFs.Service;

internal static class Problems
{
    /// <summary>
    /// Whether the failure comes from the world, with a message fit for the user, and not from a fault of ours.
    /// </summary>
    public static bool IsExpected(Exception failure) => failure is DiskException or IOException or UnauthorizedAccessException;

    /// <summary>Does some tidying that is not worth failing for.</summary>
    public static void Ignoring(Action tidy)
    {
        try
        {
            tidy();
        }
        catch (Exception failure) when (IsExpected(failure))
        {
        }
    }
}
