using RetroFs.Disks;

namespace RetroFs.Vfs.Tests;

/// <summary>Random operations on a view and on a plain dictionary must agree after every step.</summary>
public sealed class ModelTests
{
    private const int Steps = 150;

    // One ending throughout, so that no rename converts. The last two are scratch names.
    private static readonly string[] Paths = ["/A.BIN", "/B.BIN", "/C.BIN", "/D.BIN", "/E.BIN", "/A.BIN~", "/.B.BIN.Ab12Cd"];

    private static readonly string[] Formats =
    [
        "dos33 dsk", "dos33 po", "dos33 2mg", "dos33 nib", "dos33 woz",
        "cpc-data dsk", "cpc-system dsk", "cpc-ibm dsk", "apple-cpm dsk", "apple-cpm po",
    ];

    private readonly Dictionary<string, (byte[] Bytes, bool IsLocked)> _model = [];

    public static TheoryData<string, string, int> Disks => new(
        from disk in Formats
        from seed in Enumerable.Range(1, 3)
        select (disk.Split(' ')[0], disk.Split(' ')[1], seed));

    [Theory]
    [MemberData(nameof(Disks))]
    [InlineData("cpc-data", "hfe", 1)]
    public void The_view_behaves_as_a_dictionary_of_files(string format, string container, int seed)
    {
        using var disk = new TestDisk(format, extension: container);
        Exercise(disk, new Random(seed));
    }

    [Theory]
    [InlineData("apple", "dos32-blank.nib")]
    [InlineData("apple", "forty-track.do")]
    [InlineData("apple", "bigfiles.woz")]
    [InlineData("cpc", "blank-parados80.dsk")]
    [InlineData("cpc", "short-39track.dsk")]
    [InlineData("cpc", "spectrum-plus3.dsk")]
    public void So_does_a_real_disk_of_a_format_that_we_cannot_make(string machine, string image)
    {
        using var disk = TestDisk.Dos();
        File.WriteAllBytes(disk.Path, SharedFiles.Image(machine, image));
        Exercise(disk, new Random(image.Length));
    }

    private static bool IsScratch(string path) => !path.EndsWith(".BIN", StringComparison.Ordinal);

    private void Exercise(TestDisk disk, Random random)
    {
        int present = disk.View.List("/").Count;
        for (int step = 0; step < Steps; step++)
        {
            Step(disk, random);
            Assert.Equal(present + _model.Count, disk.View.List("/").Count);
            Assert.All(_model, file => Assert.Equal(file.Value.Bytes, disk.View.Read(file.Key)));
            Assert.All(_model, file => Assert.Equal(file.Value.IsLocked, disk.View.Find(file.Key)!.Value.IsLocked));
        }

        Array.ForEach([.. _model.Keys.Where(IsScratch)], disk.View.Delete);
        disk.Remount();
        Assert.Equal(present + _model.Keys.Count(path => !IsScratch(path)), disk.View.List("/").Count);
        Assert.All(_model.Where(file => !IsScratch(file.Key)), file => Assert.Equal(file.Value.Bytes, disk.View.Read(file.Key)));
        Assert.False(disk.OpenVolume().Verify().IsDamaged);
    }

    private void Step(TestDisk disk, Random random)
    {
        string path = Paths[random.Next(Paths.Length)], other = Paths[random.Next(Paths.Length)];
        byte[] data = Noise.Of(1 + random.Next(random.Next(3) == 0 ? 60000 : 600), random.Next());
        (byte[] bytes, bool isLocked) = _model.GetValueOrDefault(path, ([], false));
        int offset = random.Next(bytes.Length + 300);
        switch (random.Next(8))
        {
            case 0 or 1 or 2:
                Apply(disk, Bar(path, mustExist: false), view => view.Write(path, data), () => _model[path] = (data, isLocked));
                break;
            case 3:
                Array.Resize(ref bytes, Math.Max(bytes.Length, offset + data.Length));
                byte[] patched = [.. bytes[..offset], .. data, .. bytes[(offset + data.Length)..]];
                Apply(disk, Bar(path), view => Edit(view, file => file.Write(offset, data)),
                    () => _model[path] = (patched, isLocked));
                break;
            case 4:
                Array.Resize(ref bytes, offset);
                Apply(disk, Bar(path), view => Edit(view, file => file.SetLength(offset)),
                    () => _model[path] = (bytes, isLocked));
                break;
            case 5:
                Apply(disk, Bar(path), view => view.Delete(path), () => _model.Remove(path));
                break;
            case 6 when other != path:
                Apply(disk, Bar(path) ?? Bar(other, mustExist: false), view => view.Rename(path, other, replace: true),
                    () => _model[other] = _model.Remove(path, out var moved) ? moved : default);
                break;
            default:
                bool locks = random.Next(3) == 0;
                DiskError? missing = _model.ContainsKey(path) ? null : DiskError.NotFound;
                Apply(disk, missing, view => view.SetLocked(path, locks), () => _model[path] = (bytes, locks));
                break;
        }

        void Edit(IMountedView view, Action<IOpenFile> edit)
        {
            using IOpenFile file = view.Open(path, OpenMode.Write);
            edit(file);
            file.Flush();
        }
    }

    private DiskError? Bar(string path, bool mustExist = true) =>
        !_model.TryGetValue(path, out var file) ? (mustExist ? DiskError.NotFound : null)
        : file.IsLocked && !IsScratch(path) ? DiskError.Locked
        : null;

    private static void Apply(TestDisk disk, DiskError? expected, Action<IMountedView> operation, Action onModel)
    {
        if (expected is { } error)
        {
            disk.Refuses(error, operation);
            return;
        }

        byte[] before = disk.Image;
        try
        {
            operation(disk.View);
            onModel();
        }
        catch (DiskException failure) when (failure.Error is DiskError.DiskFull or DiskError.FileTooLarge)
        {
            Assert.Equal(before, disk.Image);
        }
    }
}
