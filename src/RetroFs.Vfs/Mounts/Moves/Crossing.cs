using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>One end of a move between two images.</summary>
/// <param name="Locate">Called under the image's gate.</param>
internal sealed record Shore(Disk Disk, string Path, Func<Place> Locate);

/// <summary>Moves a file or folder to another image, where it is whole before it leaves its own.</summary>
/// <remarks>
/// Within one file system the stored bytes are carried. It never holds both gates, so two moves cannot block each other.
/// </remarks>
internal static class Crossing
{
    public static void Move(Shore from, Shore to, bool replace)
    {
        VolumeFamily family = to.Disk.Run(to.Path, () => to.Disk.Volume.Traits.Family);
        Shipment shipment = from.Disk.Run(
            from.Path, () => Pack(from.Disk, from.Locate(), from.Disk.Volume.Traits.Family == family));
        to.Disk.Run(to.Path, () => Deliver(to, shipment, family, replace));
        from.Disk.Run(from.Path, () =>
        {
            // Where the host ignores case, two paths may be one image, whose only copy of the file must stay.
            if (!from.Disk.Image.IsSameFileAs(to.Disk.Image))
            {
                from.Disk.Catalog.Change(() => Discard(from, shipment));
            }
        });
    }

    /// <summary>Told that it is another device, mv and the file managers copy and delete.</summary>
    private static DiskException OnlyByCopying(string what) =>
        new(DiskError.CrossDevice, $"{what} moves to another disk only by copying");

    /// <summary>What a backup was on the disk, if it still is just that and nobody is about to change it.</summary>
    private static Origin? OriginOf(Node? node) =>
        node is FileNode { IsScratch: true, Origin: { IsEdited: false } origin } file && !file.Faces[0].Writers.Any()
            ? origin
            : null;

    private static Shipment Pack(Disk disk, Place place, bool isSameFamily)
    {
        new Remover(disk).RequireMovable(place);
        if (isSameFamily && OriginOf(place.Node) is { } origin)
        {
            var backup = new Cargo(place.Node!.Label) { Original = (origin.Copy, origin.Form) };
            return new Shipment(place.Name, backup, origin.Copy, []);
        }

        if (place.Node!.IsScratch)
        {
            throw OnlyByCopying("a temporary file");
        }

        if (place.Node is FolderNode folder)
        {
            return isSameFamily ? PackFolder(disk, folder, place.Name) : throw OnlyByCopying("a folder");
        }

        if (place.Node is not FileNode { Edit: null, Stored: { } stored } file)
        {
            throw new DiskException(DiskError.Conflict, $"{place.Name} is open for writing; close it first");
        }

        var copy = new FileCopy(stored);
        var cargo = new Cargo(file.Label) { Original = (copy, place.Form!), Defaulted = file.Defaulted };
        if (!isSameFamily)
        {
            cargo = new Cargo(file.Label) { Bytes = cargo.ReadHostBytes(), Carried = disk.Catalog.Rules.AddressesOf(stored) };
        }

        return new Shipment(place.Name, cargo, copy, []);
    }

    private static Shipment PackFolder(Disk disk, FolderNode folder, string name)
    {
        if (folder.Stored?.Damage is { } damage)
        {
            throw new DiskException(DiskError.Damaged, damage);
        }

        if (folder.Scratch.Keys.Any(item => !ScratchNames.IsLitter(item)) || folder.Files.Values.Any(file => !file.IsListed))
        {
            throw new DiskException(DiskError.Conflict, $"a program has a temporary file in {name}; close it first");
        }

        List<Shipment> items = [.. NamesIn(disk, folder).Select(inner => Pack(disk, disk.Naming.Locate(folder, inner), true))];
        return new Shipment(name, new Cargo(folder.Label), null, items);
    }

    private static List<string> NamesIn(Disk disk, FolderNode folder) =>
        [.. disk.Naming.List(folder).Where(item => item.Node.IsOnDisk).DistinctBy(item => item.Node).Select(item => item.Name)];

    private static void Deliver(Shore to, Shipment shipment, VolumeFamily family, bool replace)
    {
        Disk disk = to.Disk;
        Place place = to.Locate();
        Renamer.RequireReplaceable(disk, place, isFolder: shipment.Copy is null, replace);
        if (disk.Naming.IsScratch(place) && place.Node is not FolderNode { IsOnDisk: true })
        {
            throw shipment.Copy is null
                ? new DiskException(DiskError.NotPermitted, "that is a temporary name, which would keep the folder off the disk")
                : OnlyByCopying("a file with a temporary name");
        }

        if (shipment.Copy is not null)
        {
            new Transfers(disk).Put(LocateOnSameSystem, shipment.Cargo, replace);
            return;
        }

        disk.Catalog.Change(() =>
        {
            if (LocateOnSameSystem() is { Node: not null } taken)
            {
                new Remover(disk).DeleteFolder(taken);
            }

            Unpack(disk, to.Locate(), shipment);
            return null;
        });

        Place LocateOnSameSystem() => disk.Volume.Traits.Family == family
            ? to.Locate()
            : throw new DiskException(DiskError.Conflict, "another program has just replaced the disk");
    }

    private static void Unpack(Disk disk, Place place, Shipment shipment)
    {
        if (shipment.Copy is not null)
        {
            new Transfers(disk).Put(() => place, shipment.Cargo, replace: false);
            return;
        }

        FolderNode folder = new Folders(disk).Create(place, shipment.Cargo.Label);
        shipment.Items.ForEach(item => Unpack(disk, disk.Naming.Locate(folder, item.Name), item));
    }

    private static Action? Discard(Shore from, Shipment shipment)
    {
        Place place = from.Locate();
        if (!IsAsPacked(from.Disk, place, shipment))
        {
            throw new DiskException(DiskError.Conflict, "it changed while it was being moved, so it is on both disks now");
        }

        Delete(from.Disk, place, shipment);
        return null;
    }

    private static bool IsAsPacked(Disk disk, Place place, Shipment shipment) => place.Node switch
    {
        FileNode { Edit: null, Stored: { } stored } => shipment.Copy is not null && stored.HasContentOf(shipment.Copy),
        FileNode { IsScratch: true } backup => OriginOf(backup) is { } origin && origin.Copy == shipment.Copy,
        FolderNode folder => shipment.Copy is null && NamesIn(disk, folder).Count == shipment.Items.Count
            && shipment.Items.All(item => IsAsPacked(disk, disk.Naming.Locate(folder, item.Name), item)),
        _ => false,
    };

    private static void Delete(Disk disk, Place place, Shipment shipment)
    {
        if (place.Node is FolderNode folder)
        {
            shipment.Items.ForEach(item => Delete(disk, disk.Naming.Locate(folder, item.Name), item));
            folder.Scratch.Values.ToList().ForEach(item => disk.Scratch.Evict(item, "its folder was moved to another disk"));
        }

        new Remover(disk).Delete(place);
    }

    /// <param name="Copy">Null for a folder.</param>
    private sealed record Shipment(string Name, Cargo Cargo, FileCopy? Copy, List<Shipment> Items);
}
