using RetroFs.Disks;
using static RetroFs.FileSystems.Tests.ProDosDisk;
using static RetroFs.FileSystems.Tests.StoredPaths;

namespace RetroFs.FileSystems.Tests;

public sealed class ProDosTests
{
    private readonly ProDosDisk _disk = new();

    [Theory]
    [InlineData(280, 273)]
    [InlineData(4097, 4089)]
    [InlineData(65536, 65513)]
    public void A_blank_volume_has_the_room_that_it_promises(int blocks, int free)
    {
        var disk = new ProDosDisk(blocks);

        Assert.Equal((free, free, "UNTITLED"), (disk.Volume.Free.Units, disk.Volume.StatedFreeUnits, disk.Volume.Name));
        disk.IsSound();
    }

    [Theory]
    [InlineData("dsk", "po")]
    [InlineData("po", "do")]
    [InlineData("woz", "woz")]
    [InlineData("nib", "nib")]
    [InlineData("2mg", "2mg")]
    [InlineData("dc", "dc")]
    public void A_volume_is_found_whatever_its_file_is_called(string container, string extension) =>
        Assert.Equal("prodos", TestVolumes.Open(TestVolumes.Blank("prodos", container), extension).Format);

    [Fact]
    public void A_file_grows_and_shrinks_through_every_storage_type()
    {
        var disk = new ProDosDisk(1600);
        IVolume volume = disk.Volume;
        StoredFile file = volume.Add("F", 0);

        foreach ((int length, int used) in new[] { (512, 1), (513, 3), (131072, 257), (131073, 260), (513, 3), (0, 1) })
        {
            file = volume.Replace(file, new FileContent(Noise.Of(length)));

            Assert.Equal(Noise.Of(length), disk.File("F").Bytes());
            Assert.Equal((used, 1593 - used, 1593 - used), (file.StatedUnits, volume.Free.Units, disk.Volume.StatedFreeUnits));
            Assert.Empty(disk.Volume.Codes());
        }
    }

    [Fact]
    public void Real_ProDOS_reads_what_we_wrote_after_filling_the_disk_through_a_moved_folder()
    {
        var disk = new ProDosDisk(1600);
        IVolume volume = disk.Volume;
        StoredFolder inner = volume.AddFolder("INNER"), outer = volume.AddFolder("OUTER");
        for (int number = 0; number < 25; number++)
        {
            volume.AddTo(inner.Key, $"F{number}", number == 24 ? 140_000 : 600);
        }

        volume.Relabel(inner, inner.Label with { Name = "MOVED", Folder = outer.Key });
        disk.IsSound();
        using var folder = new TempFolder();
        string path = folder.Write("disk.po", disk.Image);

        BlockJudges.RealProDos(new byte[volume.Free.Units * Block], "write", path, "OUTER/MOVED/FILLER", "060000").Expect(1);

        Assert.Equal(Noise.Of(140_000, 'F'), BlockJudges.RealProDos(null, "read", path, "OUTER/MOVED/F24").Expect().Output);
        Assert.Empty(TestVolumes.Open(File.ReadAllBytes(path), "po").Codes());
    }

    [Fact]
    public void Zeros_become_holes_only_to_fit_or_to_replace_a_file_with_holes()
    {
        IVolume volume = _disk.Volume;

        StoredFile small = volume.Create(new FileLabel("SMALL"), new FileContent(new byte[5000]));
        StoredFile huge = volume.Create(new FileLabel("HUGE"), new FileContent((byte[])[.. new byte[0xFFFFFE], 1]));
        Assert.Equal((false, 11, true, 5), (small.HasHoles, small.StatedUnits, huge.HasHoles, huge.StatedUnits));
        Assert.Equal(1, _disk.File("HUGE").Bytes()[^1]);

        Assert.Equal(2, volume.Replace(huge, new FileContent(new byte[5000])).StatedUnits);
        Refuses(DiskError.FileTooLarge, () => volume.Create(new FileLabel("X"), new FileContent(new byte[0x1000000])));
        _disk.IsSound();
    }

    [Fact]
    public void A_copy_keeps_both_forks_and_new_data_alone_cannot_replace_them()
    {
        IVolume volume = _disk.Volume;
        var content = new FileContent(Noise.Of(700)) { Resource = new ResourceContent(new FileContent(Noise.Of(1500, 2))) };
        StoredFile forked = volume.Create(new FileLabel("A"), content);

        volume.Create(new FileLabel("B"), new FileCopy(forked).ReadContent());

        Assert.Equal(Noise.Of(700), _disk.File("B").Bytes());
        Assert.Equal(Noise.Of(1500, 2), _disk.File("B").ResourceFork!.Bytes());
        Refuses(DiskError.NotPermitted, () => volume.Replace(forked, new FileContent(Noise.Of(1))));
        _disk.IsSound();
    }

    [Fact]
    public void The_root_holds_51_and_a_subfolder_grows()
    {
        IVolume volume = _disk.Volume;
        StoredFolder sub = volume.AddFolder("SUB");
        for (int number = 0; number < 50; number++)
        {
            volume.Add($"F{number}", 1);
        }

        Assert.Equal((0, 1), (volume.MeasureGrowth(sub.Key, 12), volume.MeasureGrowth(sub.Key, 13)));
        Assert.Equal((1, 2), (volume.MeasureGrowth(sub.Key, 25), volume.MeasureGrowth(sub.Key, 26)));
        Refuses(DiskError.CatalogFull, () => volume.MeasureGrowth(StoredFolder.Root, 1));
        Refuses(DiskError.CatalogFull, () => volume.AddFolder("MORE"));
    }

    [Fact]
    public void A_file_and_a_folder_cannot_share_a_name_and_folders_cannot_nest_without_end()
    {
        IVolume volume = _disk.Volume;
        volume.Add("FILE", 1);
        StoredFolder top = volume.AddFolder("TOP"), other = volume.AddFolder("OTHER"), deepest = top;
        for (int depth = 2; depth <= 64; depth++)
        {
            deepest = volume.AddFolder("D", deepest.Key);
        }

        Refuses(DiskError.AlreadyExists, () => volume.AddFolder("FILE"));
        Refuses(DiskError.AlreadyExists, () => volume.Add("TOP", 1));
        Refuses(DiskError.NameTooLong, () => volume.AddFolder("D", deepest.Key));
        Refuses(DiskError.NameTooLong, () => volume.Relabel(top, top.Label with { Folder = other.Key }));
        Refuses(DiskError.InvalidArgument, () => volume.Relabel(top, top.Label with { Folder = deepest.Key }));
        Assert.Empty(_disk.Volume.Codes());
    }

    [Fact]
    public void Case_bits_are_shown_and_kept_until_a_rename_and_a_lock_changes_three_bits()
    {
        _disk.Volume.Add("READ.ME", 1);
        int entry = _disk.EntryOf("READ.ME");
        _disk.SetWord(entry + Case, 0b1_0111_0010_0000_000);
        IVolume volume = _disk.Volume;

        StoredFile file = volume.Replace(volume.Files[0], new FileContent(Noise.Of(900)));
        file = volume.Relabel(file, file.Label with { IsLocked = true });
        Assert.Equal(("Read.Me", 0x21), (_disk.File("READ.ME").DisplayName, (int)_disk.Image[entry + Access]));

        volume.Relabel(file, file.Label with { Name = "OTHER" });
        Assert.Equal(("OTHER", 0), (_disk.File("OTHER").DisplayName, _disk.Word(entry + Case)));
    }

    [Theory]
    [InlineData("1985-11-05 00:53:20", "1985-11-05 00:53")]
    [InlineData("2039-12-31 23:59:59", "2039-12-31 23:59")]
    [InlineData("1900-06-01 12:00:00", "1940-01-01 00:00")]
    [InlineData("2100-06-01 12:00:00", "2039-12-31 23:59")]
    public void A_date_is_rounded_to_what_the_entry_holds(string given, string kept)
    {
        _disk.Volume.Create(new FileLabel("F") { Modified = DateTime.Parse(given, null) }, new FileContent(Noise.Of(1)));

        Assert.Equal(DateTime.Parse(kept, null), _disk.File("F").Label.Modified);
    }

    [Fact]
    public void A_rename_leaves_an_impossible_date_as_it_is()
    {
        _disk.Volume.Add("F", 1);
        _disk.SetWord(_disk.EntryOf("F") + Date, 0xFFFF);

        _disk.Volume.Relabel(_disk.File("F"), _disk.File("F").Label with { Name = "G" });

        Assert.Equal((null, 0xFFFF), (_disk.File("G").Label.Modified, _disk.Word(_disk.EntryOf("G") + Date)));
    }

    [Theory]
    [InlineData(100, false)]
    [InlineData(5000, false)]
    [InlineData(5000, true)]
    [InlineData(140_000, false)]
    public void Undeleting_restores_the_very_image(int length, bool isSwapped)
    {
        var disk = new ProDosDisk(4000);
        disk.Volume.Add("GONE", length);
        byte[] before = [.. disk.Image];
        Span<byte> index = disk.Image.AsSpan(disk.KeyOf("GONE") * Block, Block);
        disk.Volume.Delete(disk.File("GONE"));
        if (isSwapped)
        {
            ((byte[])[.. index[256..], .. index[..256]]).CopyTo(index);
        }

        IVolume volume = disk.Volume;
        volume.Undelete(Assert.Single(volume.FindDeleted()));

        Assert.Equal(before, disk.Image);
    }

    [Fact]
    public void A_file_whose_blocks_were_used_again_cannot_be_undeleted_and_a_moved_one_leaves_no_entry()
    {
        IVolume volume = _disk.Volume;
        StoredFolder sub = volume.AddFolder("SUB");
        StoredFile moved = volume.Add("MOVED", 1);
        volume.Delete(volume.Add("GONE", 1));
        volume.Relabel(moved, moved.Label with { Folder = sub.Key });
        volume.AddTo(sub.Key, "NEW", 1);

        DeletedFile deleted = Assert.Single(volume.FindDeleted());

        Assert.Equal(("GONE", "block 9 is in use again"), (deleted.File.Label.Name, deleted.Obstacle));
        Refuses(DiskError.Damaged, () => volume.Undelete(deleted));
    }

    [Fact]
    public void A_change_leaves_other_files_the_very_objects_that_they_were()
    {
        IVolume volume = _disk.Volume;
        StoredFile kept = volume.Add("KEPT", 3000);

        volume.Delete(volume.Replace(volume.Add("OTHER", 3000), new FileContent(Noise.Of(9000))));

        Assert.Same(kept, Assert.Single(volume.Files));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void After_any_changes_the_volume_knows_what_a_new_opening_finds(int seed)
    {
        var random = new Random(seed);
        var disk = new ProDosDisk(4200);
        IVolume volume = disk.Volume;
        Dictionary<string, byte[]> model = [];
        for (int step = 0; step < 300; step++)
        {
            ChangeAtRandom(volume, model, random, $"N{step}");

            IVolume fresh = disk.Volume;
            Assert.Equal((fresh.Free, fresh.StatedFreeUnits), (volume.Free, volume.StatedFreeUnits));
            Assert.Equal(fresh.Folders, volume.Folders);
            Assert.Equal(
                fresh.Files.Select(file => (file.Slot, file.Label)), volume.Files.Select(file => (file.Slot, file.Label)));
        }

        Assert.Equal(model.Count, volume.Files.Count);
        Assert.All(disk.Volume.Files, file => Assert.Equal(model[file.Label.Name], file.Bytes()));
        disk.IsSound();
    }

    private static void ChangeAtRandom(IVolume volume, Dictionary<string, byte[]> model, Random random, string name)
    {
        IReadOnlyList<StoredFolder> folders = volume.Folders;
        StoredFile? file = volume.Files.ElementAtOrDefault(random.Next(volume.Files.Count));
        StoredFolder? folder = folders.ElementAtOrDefault(random.Next(folders.Count));
        int place = folders.ElementAtOrDefault(random.Next(Math.Min(folders.Count + 1, 4)))?.Key ?? StoredFolder.Root;
        byte[] bytes = Noise.Of(random.Next(random.Next(40) == 0 ? 200_000 : 2000), random.Next());
        switch (random.Next(10))
        {
            case 0 when file is not null:
                volume.Delete(file);
                model.Remove(file.Label.Name);
                break;
            case 1 or 2 when file is not null:
                volume.Replace(file, new FileContent(model[file.Label.Name] = bytes));
                break;
            case 3 when file is not null:
                volume.Relabel(file, file.Label with { Folder = place });
                break;
            case 4:
                volume.AddFolder(name, place);
                break;
            case 5 when folder is not null && !volume.PathOf(new FileLabel("", Folder: place)).Contains(folder.Label.Name + "/"):
                volume.Relabel(folder, folder.Label with { Name = name, Folder = place });
                break;
            case 6 when folder is not null && !volume.Files.Any(item => item.Label.Folder == folder.Key)
                && !folders.Any(item => item.Label.Folder == folder.Key):
                volume.Delete(folder);
                break;
            default:
                volume.Create(new FileLabel(name, 6, place), new FileContent(model[name] = bytes));
                break;
        }
    }
}
