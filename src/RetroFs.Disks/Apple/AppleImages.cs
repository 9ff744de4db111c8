namespace RetroFs.Disks.Apple;

/// <summary>Opens and makes the Apple II containers.</summary>
public static class AppleImages
{
    /// <summary>A formatted disk of 35 tracks and 16 zeroed sectors in the container that the extension stands for.</summary>
    /// <exception cref="DiskException">InvalidArgument for an extension that names no such container.</exception>
    public static IAppleDisk CreateBlank(string extension, int volume) => throw new NotImplementedException();

    internal static IReadOnlyList<IDisk> Open(ImageBytes image, string extension) => [];
}
