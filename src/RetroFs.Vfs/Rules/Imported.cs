namespace RetroFs.Vfs.Rules;

/// <summary>Host bytes as the machine keeps them, before a file system adds its header.</summary>
/// <param name="Bytes">Null when the old content already is what the host bytes mean.</param>
internal readonly record struct Imported(byte[]? Bytes, string? Warning = null)
{
    public static Imported Unchanged => default;
}
