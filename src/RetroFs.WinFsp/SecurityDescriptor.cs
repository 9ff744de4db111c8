namespace RetroFs.WinFsp;

/// <summary>The one self-relative security descriptor that every file of a drive has.</summary>
/// <remarks>
/// Other users can reach a folder or a letter that all sessions share, so unless they are admitted, access is limited to those
/// who could reach the image anyway: the account that mounted it, the system and administrators.
/// </remarks>
internal static class SecurityDescriptor
{
    private const int HeaderSize = 20, ListHeaderSize = 8, EntryHeaderSize = 8;
    private const ushort Revision = 1, ListRevision = 2, SelfRelativeWithProtectedList = 0x9004;
    private const byte AllowEntry = 0;
    private const int AllAccess = 0x1F01FF;

    // S-1-5-18, S-1-5-32-544 and S-1-5-11.
    private static readonly byte[] LocalSystem = [1, 1, 0, 0, 0, 0, 0, 5, 18, 0, 0, 0];
    private static readonly byte[] Administrators = [1, 2, 0, 0, 0, 0, 0, 5, 32, 0, 0, 0, 0x20, 2, 0, 0];
    private static readonly byte[] AuthenticatedUsers = [1, 1, 0, 0, 0, 0, 0, 5, 11, 0, 0, 0];

    /// <param name="owner">A binary SID.</param>
    public static byte[] Build(byte[] owner, bool admitOthers)
    {
        byte[][] admitted = [owner, LocalSystem, admitOthers ? AuthenticatedUsers : Administrators];
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Revision);
        writer.Write(SelfRelativeWithProtectedList);
        // The offsets of the owner, the group, the audit list and the access list.
        writer.Write(HeaderSize);
        writer.Write(HeaderSize + owner.Length);
        writer.Write(0);
        writer.Write(HeaderSize + (2 * owner.Length));
        writer.Write(owner);
        writer.Write(owner);

        writer.Write(ListRevision);
        writer.Write((ushort)(ListHeaderSize + admitted.Sum(account => EntryHeaderSize + account.Length)));
        writer.Write(admitted.Length);
        foreach (byte[] account in admitted)
        {
            writer.Write((ushort)AllowEntry);
            writer.Write((ushort)(EntryHeaderSize + account.Length));
            writer.Write(AllAccess);
            writer.Write(account);
        }

        return bytes.ToArray();
    }
}
