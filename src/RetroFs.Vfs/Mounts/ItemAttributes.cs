using System.Globalization;
using System.Text;
using RetroFs.Disks;
using RetroFs.FileSystems;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Rules;

namespace RetroFs.Vfs.Mounts;

/// <summary>The lock, the hidden bit and the extended attributes.</summary>
internal sealed class ItemAttributes(ImageScope scope, DiskIndex index, FileStore store, Tree tree)
{
    private const string Prefix = "user.retrofs.";
    private const string Type = Prefix + "type", Load = Prefix + "load", Exec = Prefix + "exec", Hidden = Prefix + "hidden";
    private const string Sectors = Prefix + "sectors";

    private static readonly string[] Ours = [Type, Load, Exec, Hidden, Sectors];

    public void SetLocked(Place place, bool locked)
    {
        Relabel(place, label => label with { IsLocked = locked });
        place.Require().Buffers.ForEach(buffer => buffer.LocksFile = false);
    }

    public void SetHidden(Place place, bool hidden) =>
        Relabel(place, label => label with { IsHidden = hidden && index.Volume.Traits.HasHiddenBit });

    public List<string> List(Node node) => [.. Ours.Where(name => ValueOf(node, name) is not null), .. node.Attributes.Keys];

    public byte[]? Get(Node node, string name) =>
        ValueOf(node, name) is { } text ? Encoding.ASCII.GetBytes(text) : node.Attributes.GetValueOrDefault(name);

    public void Set(Place place, string name, byte[] value)
    {
        Node node = place.Require();
        scope.Image.RequireWritable();
        string text = Encoding.Latin1.GetString(value).Trim(" \r\n\0".ToCharArray());
        switch (name)
        {
            case Load or Exec:
                int address = text.TrimStart('$') is { Length: <= 4 } digits && NameEscaping.ParseHex(digits) is { } parsed
                    ? parsed
                    : throw new DiskException(DiskError.InvalidArgument, $"{name} takes four hex digits, such as 0803");
                SetAddresses(place, name, name == Load ? new Addresses(Load: address) : new Addresses(Entry: address));
                break;
            case Hidden:
                SetHidden(place, text is "0" or "1"
                    ? text == "1" : throw new DiskException(DiskError.InvalidArgument, $"{name} takes 0 or 1"));
                break;
            case Type or Sectors:
                // A copy carries these along and must not fail, but only the name and the content decide them.
                break;
            default:
                Keep(node, name, value);
                break;
        }
    }

    public void Remove(Node node, string name)
    {
        scope.Image.RequireWritable();
        // Ours are facts of the file. They stay, without failing a tool that mirrors a file that has none.
        if (!node.Attributes.Remove(name) && ValueOf(node, name) is null)
        {
            throw new DiskException(DiskError.NoSuchAttribute, $"it has no attribute {name}");
        }
    }

    private void Keep(Node node, string name, byte[] value)
    {
        long kept = index.Nodes.Concat(tree.Scratch.All.Select(item => item.Node)).Append(node).Distinct()
            .SelectMany(other => other.Attributes.Where(pair => other != node || pair.Key != name))
            .Sum(pair => (long)pair.Value.Length);
        node.Attributes[name] = kept + value.Length <= Limits.AttributeBytes
            && (node.Attributes.Count < Limits.AttributesPerItem || node.Attributes.ContainsKey(name))
            ? value
            : throw new DiskException(DiskError.DiskFull, "there is no room for more extended attributes");
    }

    private string? ValueOf(Node node, string name) => node.Kind != NodeKind.DiskFile ? null : name switch
    {
        Type => index.Rules.TypeLetterOf(node.Label),
        Load => AddressesOf(node).Load?.ToString("X4", CultureInfo.InvariantCulture),
        Exec => AddressesOf(node).Entry?.ToString("X4", CultureInfo.InvariantCulture),
        Hidden when index.Volume.Traits.HasHiddenBit => node.Label.IsHidden ? "1" : "0",
        Sectors when index.Volume.Traits.CountsSectors => node.Stored?.StatedUnits.ToString(CultureInfo.InvariantCulture),
        _ => null,
    };

    private Addresses AddressesOf(Node node) =>
        node.Wanted.Or(node.Stored is { } file ? index.Rules.AddressesOf(file) : node.CreatedAs!.Addresses);

    private void Relabel(Place place, Func<FileLabel, FileLabel> change)
    {
        Node node = place.Require();
        if (node.IsFolder || change(node.Label) == node.Label)
        {
            return;
        }

        if (node.Stored is null)
        {
            node.Label = change(node.Label);
            return;
        }

        index.Change(() =>
        {
            StoredFile file = tree.Locate(place.Path).RequireFile().Stored!;
            store.Relabel(file, change(file.Label));
            return null;
        });
    }

    private void SetAddresses(Place place, string name, Addresses addresses)
    {
        Node node = place.Require();
        // The address in the name that a file is being written under wins over one that a copy carries along.
        addresses = node.Buffers.Find(buffer => buffer.HasWriter)?.Form?.Addresses.Or(addresses) ?? addresses;
        if (node.Stored is null || node.Buffers.Exists(buffer => buffer.State != BufferState.Clean))
        {
            node.Wanted = addresses.Or(node.Wanted);
            return;
        }

        scope.Warn(place.Path, ValueOf(node, name) is null ? $"it has no header to hold {name}, which was ignored" : null);
        index.Change(() =>
        {
            Node newest = tree.Locate(place.Path).RequireFile();
            Addresses present = index.Rules.AddressesOf(newest.Stored!);
            if (addresses.Within(present) == present)
            {
                return null;
            }

            if (!newest.Buffers.Exists(buffer => buffer.HasWriter))
            {
                newest.RequireUnlocked();
            }

            StoredFile file = store.Relabel(newest.Stored!, newest.Label, addresses);
            return () =>
            {
                newest.Bind(file);
                newest.Touch();
                newest.Reload();
                scope.Announce(place.Path, tree.NameOf(newest));
            };
        });
    }
}
