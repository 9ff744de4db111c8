using RetroFs.Disks;
using RetroFs.FileSystems;

namespace RetroFs.Vfs.Rules.ProDos;

/// <summary>A file's data fork, as stored unless a subclass converts it.</summary>
/// <param name="auxiliary">What the name states or implies. Null leaves a file the one that it has.</param>
internal class ProDosForm(int? auxiliary) : Form
{
    public override string Kind => nameof(ProDosForm);

    public int? Auxiliary => auxiliary;

    public override byte[] Read(StoredFile file) => file.ReadAll();

    /// <summary>The file's length in this form, or null if it must be listed as stored. Damage does not make it throw.</summary>
    public virtual int? ListedLength(StoredFile file) => file.Length;

    public override bool Carries(StoredFile file) => file.ResourceFork is null && Fits(file);

    public override bool IsUnchanged(StoredFile file, ReadOnlySpan<byte> bytes) =>
        StatesAuxiliaryOf(file) && base.IsUnchanged(file, bytes);

    public sealed override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft)
    {
        Encoded encoded = Import(bytes, draft);
        if (draft.Old?.ResourceFork is not null && encoded.Content is not { Resource: not null })
        {
            throw ResourceForm.Refusal();
        }

        return encoded with { Auxiliary = encoded.Auxiliary ?? auxiliary };
    }

    protected virtual Encoded Import(ReadOnlyMemory<byte> bytes, Draft draft) => new(new FileContent(bytes));

    /// <summary>Whether this form loses nothing of the data fork.</summary>
    protected virtual bool Fits(StoredFile file) => true;

    protected bool StatesAuxiliaryOf(StoredFile file) => auxiliary is null || auxiliary == file.Label.Auxiliary;
}

/// <summary>A file's resource fork, which can only be read.</summary>
internal sealed class ResourceForm : Form
{
    public override string Kind => nameof(ResourceForm);

    public static DiskException Refusal() => new(
        DiskError.NotPermitted, "a file with two forks cannot be written fork by fork; store it whole from an AppleSingle file");

    public override byte[] Read(StoredFile file) => file.ResourceFork?.ReadAll() ?? [];

    public override bool Carries(StoredFile file) => false;

    public override Encoded Encode(ReadOnlyMemory<byte> bytes, Draft draft) => throw Refusal();
}
