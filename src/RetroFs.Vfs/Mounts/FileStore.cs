using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>Puts host bytes on the volume, leaving room for what other open files have been promised.</summary>
internal sealed class FileStore(DiskIndex index)
{
    private const int Kilobyte = 1024;

    /// <summary>The room that is free and not promised.</summary>
    public Room Available(FileBuffer? except = null)
    {
        Room room = index.Volume.Free;
        foreach (FileBuffer buffer in index.Nodes.SelectMany(node => node.Buffers).Where(buffer => buffer != except))
        {
            room -= buffer.Claim;
        }

        return new Room(Math.Max(room.Units, 0), Math.Max(room.Slots, 0));
    }

    /// <summary>Refuses what is already certain to fail, since the last close cannot, and claims the room for the rest.</summary>
    public void Judge(FileBuffer buffer)
    {
        Form form = buffer.Form!;
        ReadOnlyMemory<byte> known = form.Converts ? buffer.Bytes[..buffer.Settled] : buffer.Bytes;
        var draft = new Draft(buffer.Node.Label, buffer.Node.Stored, buffer.IsComplete);
        buffer.Claim = form.Encode(known, draft).Content is { } content ? RequireRoom(content, draft.Old, buffer) : default;
    }

    /// <summary>Within a change, makes a file show these bytes and carry this label.</summary>
    /// <param name="wanted">Addresses for its header, where the form's own name states none.</param>
    /// <param name="claimant">The buffer whose claim this uses up.</param>
    public Written Write(
        StoredFile? old, FileLabel label, Form form, ReadOnlyMemory<byte> bytes, Addresses wanted, FileBuffer? claimant = null)
    {
        Encoded encoded = old is not null && form.IsUnchanged(old, bytes.Span)
            ? Encoded.Unchanged
            : form.Encode(bytes, new Draft(label, old));
        label = label with { Type = encoded.Type ?? label.Type };
        StoredFile file = old!;
        if (encoded.Content is { } content)
        {
            RequireRoom(content, old, claimant);
            file = old is null ? index.Volume.Create(label, content) : index.Volume.Replace(old, content);
        }

        return new Written(Relabel(file, label, form.Addresses.Or(wanted)), encoded.Warning);
    }

    /// <summary>Within a change, sets a file's label, and those of the addresses that its header has.</summary>
    public StoredFile Relabel(StoredFile file, FileLabel label, Addresses wanted = default)
    {
        file = file.Label == label ? file : index.Volume.Relabel(file, label);
        Addresses present = index.Rules.AddressesOf(file), changed = wanted.Within(present);
        return changed == present ? file : index.Volume.Replace(file, index.Rules.WithAddresses(file, changed).Content!.Value);
    }

    private Room RequireRoom(FileContent content, StoredFile? old, FileBuffer? claimant)
    {
        IVolume volume = index.Volume;
        Room growth = volume.Measure(content) - (old is null ? default : volume.Reclaimable(old));
        growth = new Room(Math.Max(growth.Units, 0), Math.Max(growth.Slots, 0));
        Room available = growth == default ? default : Available(claimant);
        // Counting the free sectors may be what first meets a track that must not be written.
        return volume.ReadOnlyReason is { } reason
            ? throw new DiskException(DiskError.ReadOnly, $"the disk is read-only: {reason}")
            : growth.Units > available.Units
            ? throw new DiskException(
                DiskError.DiskFull,
                $"the disk is full, with {(double)available.Units * volume.UnitSize / Kilobyte:0.##}K free; delete something")
            : growth.Slots > available.Slots
            ? throw new DiskException(DiskError.CatalogFull, "the catalog is full; delete a file")
            : growth;
    }
}

internal readonly record struct Written(StoredFile File, string? Warning = null);
