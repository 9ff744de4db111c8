namespace RetroFs.Disks.Cpc;

/// <summary>Opens and makes the CPC containers.</summary>
public static class CpcImages
{
    internal static IReadOnlyList<IDisk> Open(ImageBytes image, string extension) => [];
}
