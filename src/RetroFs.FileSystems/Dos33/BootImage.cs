using RetroFs.Disks;
using RetroFs.Disks.Apple;

namespace RetroFs.FileSystems.Dos33;

/// <summary>The copy of DOS on a disk's first tracks.</summary>
internal static class BootImage
{
    // The page with the RWTS parameter block ($B7E8), and that with the command interpreter's variables ($AA66).
    private static readonly SectorAddress BlockPage = new(0, 1), VariablesPage = new(1, 9);

    private const int BlockOffset = 0xE8, BlockVolumeOffset = 0xEB, MessageTableOffset = 0x3F, DefaultVolumeOffset = 0x66;

    // Where each error message starts. It lies just before the variables.
    private static ReadOnlySpan<byte> MessageTable =>
        [0x00, 0x03, 0x19, 0x19, 0x24, 0x33, 0x3E, 0x4C, 0x5B, 0x64, 0x6D, 0x78, 0x84, 0x98, 0xAA, 0xBB];

    /// <summary>
    /// DOS remembers the volume that it was written for, and fails to boot from another. Zero means any.
    /// A DOS that is laid out otherwise is left alone.
    /// </summary>
    public static void AcceptVolume(IAppleDisk disk, int volume)
    {
        // The block starts with its type, and points to the drive's table at $xxFB.
        if (disk.Require(BlockPage)[BlockOffset..] is [0x01, _, _, _, _, _, 0xFB, 0x37 or 0xB7, ..]
            && disk.Require(VariablesPage)[MessageTableOffset..].StartsWith(MessageTable))
        {
            Clear(BlockPage, BlockVolumeOffset);
            Clear(VariablesPage, DefaultVolumeOffset);
        }

        void Clear(SectorAddress address, int offset)
        {
            byte[] page = [.. disk.Require(address)];
            // An emulator gives the default volume to an image that has no address fields.
            if (page[offset] != volume || volume != (disk.AddressVolume ?? AppleImages.DefaultVolume))
            {
                page[offset] = 0;
                disk.Write(address, page);
            }
        }
    }
}
