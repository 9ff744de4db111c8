namespace RetroFs.Vfs.Images;

/// <summary>The steps of replacing an image.</summary>
internal enum SaveStep
{
    Create,
    Write,
    CopyMetadata,
    Sync,
    Rename,
}
