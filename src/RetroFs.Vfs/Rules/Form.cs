using RetroFs.Disks;
using RetroFs.FileSystems;

namespace RetroFs.Vfs.Rules;

/// <summary>How a file's bytes look under one of its names. Within a view, forms of one class show the same bytes.</summary>
internal abstract class Form
{
    /// <summary>Whether content is interpreted, so that bytes not yet written must not be judged.</summary>
    public virtual bool Converts => false;

    /// <summary>The addresses that the name states.</summary>
    public virtual Addresses Addresses => default;

    /// <exception cref="DiskException">Damaged.</exception>
    public abstract byte[] Read(StoredFile file);

    /// <summary>
    /// Whether <see cref="Read"/> gives all that matters of the file, so that an edit in this form cuts nothing.
    /// </summary>
    public virtual bool Carries(StoredFile file) => true;

    /// <summary>What to store for bytes written under this name.</summary>
    /// <exception cref="DiskException">The content is too large, or cannot become a file of this kind.</exception>
    public abstract Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft);

    /// <summary>Whether storing these bytes would change nothing that this name shows or states.</summary>
    public virtual bool IsUnchanged(StoredFile file, ReadOnlySpan<byte> bytes) =>
        Carries(file) && TryRead(file) is { } shown && bytes.SequenceEqual(shown);

    /// <summary>Null for a damaged file.</summary>
    public byte[]? TryRead(StoredFile file)
    {
        try
        {
            return Read(file);
        }
        catch (DiskException error) when (error.Error == DiskError.Damaged)
        {
            return null;
        }
    }

    /// <summary>
    /// Whether a rename from a name of form <paramref name="source"/> leaves the content alone, given the same type.
    /// </summary>
    public virtual bool KeepsContentOf(Form source, StoredFile file) => GetType() == source.GetType();
}

/// <param name="Old">The file whose content is being replaced. It may be damaged.</param>
/// <param name="IsWhole">False while more may be written: only what is already certain is refused.</param>
internal readonly record struct Draft(FileLabel Label, StoredFile? Old, bool IsWhole = true);

/// <param name="Type">The type, where the content decides it.</param>
/// <param name="Content">Null when the old content already is what these bytes mean.</param>
internal readonly record struct Encoded(FileContent? Content, byte? Type = null, string? Warning = null)
{
    public static Encoded Unchanged => default;
}
