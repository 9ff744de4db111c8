using RetroFs.Disks;
using RetroFs.FileSystems;

namespace RetroFs.Vfs.Rules;

internal static class StoredFileReading
{
    public static byte[] Read(this StoredFile file, int offset, int length)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(length);
        // A damaged file may have no length at all, and must not pass for an empty one.
        file.Read(file.Damage is null ? offset : throw new DiskException(DiskError.Damaged, file.Damage), bytes);
        return bytes;
    }

    public static byte[] ReadAll(this StoredFile file) => file.Read(0, file.Length);

    /// <summary>False if the file is shorter, or damaged there.</summary>
    public static bool TryRead(this StoredFile file, int offset, Span<byte> destination)
    {
        if (file.Damage is not null || offset + destination.Length > file.Length)
        {
            return false;
        }

        try
        {
            file.Read(offset, destination);
            return true;
        }
        catch (DiskException error) when (error.Error == DiskError.Damaged)
        {
            return false;
        }
    }

    /// <summary>All its bytes, or null if any is damaged.</summary>
    public static byte[]? TryReadAll(this StoredFile file)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(file.Length);
        return file.TryRead(0, bytes) ? bytes : null;
    }
}
