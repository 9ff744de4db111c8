using RetroFs.Disks;

namespace RetroFs.Vfs.Tests;

/// <summary>Random operations on ProDOS folders and on a dictionary of paths must agree, refusals included.</summary>
public sealed class FolderModelTests
{
    private const string Ending = "@2000.bin";

    // Null content is a folder.
    private readonly Dictionary<string, byte[]?> _model = [];

    [Theory]
    [InlineData("po", 1)]
    [InlineData("po", 2)]
    [InlineData("woz", 3)]
    public void The_view_behaves_as_a_tree_of_folders(string container, int seed)
    {
        using var disk = new TestDisk("prodos", extension: container);
        var random = new Random(seed);
        for (int step = 0; step < 200; step++)
        {
            Step(disk, random);
            Assert.Equal(_model.Keys.Order(), Walk(disk.View, "").Order());
        }

        disk.Remount();
        Assert.Equal(_model.Keys.Order(), Walk(disk.View, "").Order());
        Assert.All(_model.Where(item => item.Value is not null), file => Assert.Equal(file.Value, disk.View.Read(file.Key)));
        Assert.Empty(disk.OpenVolume().Verify().Findings);
        BlockJudges.Agree(
            "prodos", disk.OpenVolume().Disk.ConvertTo("po").Image,
            _model.Where(item => item.Value is not null).Select(file => (file.Key[1..^Ending.Length], file.Value!)));
    }

    private static IEnumerable<string> Walk(IMountedView view, string folder) =>
        view.List(folder.Length == 0 ? "/" : folder).SelectMany(item =>
            (item.IsFolder ? Walk(view, $"{folder}/{item.Name}") : []).Append($"{folder}/{item.Name}"));

    private static void Apply(TestDisk disk, DiskError? expected, Action<IMountedView> operation, Action onModel)
    {
        if (expected is { } error)
        {
            disk.Refuses(error, operation);
            return;
        }

        operation(disk.View);
        onModel();
    }

    private void Step(TestDisk disk, Random random)
    {
        string[] folders = ["", .. _model.Where(item => item.Value is null).Select(item => item.Key)];
        string[] files = [.. _model.Keys.Except(folders)];
        string name = $"{folders[random.Next(folders.Length)]}/{(char)('A' + random.Next(6))}";
        string folder = folders[random.Next(folders.Length)];
        DiskError? folderIsThere = Unless(!_model.ContainsKey(name), DiskError.AlreadyExists);
        DiskError? fileIsThere = Unless(!_model.ContainsKey(name + Ending), DiskError.AlreadyExists);
        switch (random.Next(7))
        {
            case 0:
                Apply(disk, folderIsThere ?? fileIsThere, view => view.CreateFolder(name), () => _model[name] = null);
                break;
            case 1 when folder.Length > 0:
                DiskError? isFull = Unless(Below(folder).Length == 0, DiskError.FolderNotEmpty);
                Apply(disk, isFull, view => view.DeleteFolder(folder), () => _model.Remove(folder));
                break;
            case 2 when folder.Length > 0 && folderIsThere is null:
                DiskError? isInside = Unless(!name.StartsWith(folder + '/', StringComparison.Ordinal), DiskError.InvalidArgument);
                // A name without an ending finds the binary file of that name.
                DiskError? obstacle = Unless(fileIsThere is null, DiskError.NotAFolder) ?? isInside;
                Apply(disk, obstacle, view => view.Rename(folder, name, replace: true), () => Move(folder, name));
                break;
            case 3 when files.Length > 0:
                string moved = files[random.Next(files.Length)];
                string to = name + Ending;
                Apply(disk, folderIsThere, view => view.Rename(moved, to, replace: true), () => Move(moved, to));
                break;
            case 4 when files.Length > 0:
                string deleted = files[random.Next(files.Length)];
                Apply(disk, null, view => view.Delete(deleted), () => _model.Remove(deleted));
                break;
            default:
                byte[] data = Noise.Of(random.Next(1200), random.Next());
                Apply(disk, folderIsThere, view => view.Write(name + Ending, data), () => _model[name + Ending] = data);
                break;
        }

        static DiskError? Unless(bool isFine, DiskError error) => isFine ? null : error;
    }

    private string[] Below(string folder) =>
        [.. _model.Keys.Where(path => path.StartsWith(folder + '/', StringComparison.Ordinal))];

    private void Move(string from, string to)
    {
        foreach (string path in Below(from).Append(from))
        {
            _model.Remove(path, out byte[]? content);
            _model[to + path[from.Length..]] = content;
        }
    }
}
