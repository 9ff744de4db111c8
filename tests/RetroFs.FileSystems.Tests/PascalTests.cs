using RetroFs.Disks;
using static RetroFs.FileSystems.Tests.StoredPaths;

namespace RetroFs.FileSystems.Tests;

public sealed class PascalTests
{
    private const int Block = 512, Header = 2 * Block, EntrySize = 26, First = Header + EntrySize, Second = First + EntrySize;

    private readonly byte[] _image = TestVolumes.Blank("pascal", "po");

    private IVolume Volume => TestVolumes.Open(_image, "po");

    [Theory]
    [InlineData("dsk", "po")]
    [InlineData("po", "do")]
    [InlineData("woz", "woz")]
    public void A_blank_volume_is_found_whatever_its_file_is_called(string container, string extension)
    {
        IVolume volume = TestVolumes.Open(TestVolumes.Blank("pascal", container), extension);

        Assert.Equal(("pascal", "BLANK", new Room(274, 77)), (volume.Format, volume.Name, volume.Free));
    }

    [Fact]
    public void A_file_needs_one_run_and_the_refusal_says_so()
    {
        IVolume volume = Volume;
        StoredFile first = volume.Add("A", 100 * Block);
        volume.Add("B", 74 * Block);
        volume.Delete(first);

        var refusal = Assert.Throws<DiskException>(() => volume.Fit(new FileContent(new byte[101 * Block]), null, 200, false));

        Assert.Equal(DiskError.DiskFull, refusal.Error);
        Assert.Contains("of the 200 that are free the longest run is 100", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(274, volume.Replace(volume.Files[0], new FileContent(Noise.Of(274 * Block))).StatedUnits);
    }

    [Fact]
    public void An_empty_file_a_78th_and_new_content_for_bad_blocks_are_refused()
    {
        IVolume volume = Volume;
        Refuses(DiskError.InvalidContent, () => volume.Add("EMPTY", 0));
        Refuses(DiskError.NotPermitted, () => volume.Replace(volume.Add("X.BAD", 1, type: 1), new FileContent(new byte[1])));
        for (int number = 1; number < 77; number++)
        {
            volume.Add($"F{number}", 1);
        }

        Refuses(DiskError.CatalogFull, () => volume.Add("MORE", 1));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void After_any_changes_other_files_keep_their_slots_and_an_independent_reader_agrees(int seed)
    {
        var random = new Random(seed);
        IVolume volume = Volume;
        Dictionary<string, (int Slot, byte[] Bytes)> model = [];
        for (int step = 0; step < 300; step++)
        {
            string name = $"F{random.Next(16)}";
            byte[] bytes = Noise.Of(1 + random.Next(4000), step);
            StoredFile? old = volume.Files.FirstOrDefault(file => file.Label.Name == name);
            if (old is null)
            {
                var label = new FileLabel(name, 5) { Modified = new DateTime(2000, 2, 29, 0, 0, 0, DateTimeKind.Unspecified) };
                model[name] = (volume.Create(label, new FileContent(bytes)).Slot, bytes);
            }
            else if (random.Next(3) == 0)
            {
                volume.Delete(old);
                model.Remove(name);
            }
            else
            {
                model[name] = (volume.Replace(old, new FileContent(bytes)).Slot, bytes);
            }

            Assert.Equal((Volume.Free, model.Count), (volume.Free, Volume.Files.Count));
            Assert.All(Volume.Files, file => Assert.Equal(model[file.Label.Name].Slot, file.Slot));
        }

        Assert.Empty(Volume.Codes());
        BlockJudges.Agree("pascal", _image, model.Select(file => (file.Key, file.Value.Bytes)));
    }

    [Fact]
    public void Entries_out_of_order_are_damage_that_repair_mends()
    {
        Volume.Add("A", 600);
        Volume.Add("B", 600);
        byte[] sound = [.. _image];
        sound.AsSpan(First, EntrySize).CopyTo(_image.AsSpan(Second));
        sound.AsSpan(Second, EntrySize).CopyTo(_image.AsSpan(First));
        Assert.Equal(["Damage entry-order"], Volume.Codes());

        Assert.Single(Volume.Repair());

        Assert.Equal(sound, _image);
    }

    [Fact]
    public void New_files_keep_their_order_with_an_entry_of_no_blocks_and_never_span_it()
    {
        Volume.Add("A", 20 * Block);
        Volume.Add("NONE", 1);
        _image[Second + 2]--;
        IVolume volume = Volume;
        volume.Delete(volume.Files[0]);

        volume.Add("B", 6 * Block);
        volume.Add("C", 30 * Block);

        Assert.Equal(["B", "NONE", "C"], Volume.Files.Select(file => file.Label.Name));
        Assert.Equal([6, 26, 26], new[] { First, Second, Second + EntrySize }.Select(entry => (int)_image[entry]));
    }

    [Fact]
    public void A_file_that_overlaps_another_is_replaced_elsewhere()
    {
        Volume.Add("A", 600);
        Volume.Add("B", 600);
        _image[First + 2]++;
        Assert.Equal(["Damage cross-link", "Damage cross-link"], Volume.Codes());

        Volume.Replace(Volume.Files[0], new FileContent(Noise.Of(1500)));

        Assert.Equal(Noise.Of(600, 'B'), Volume.Files[0].Bytes());
        Assert.Empty(Volume.Codes());
    }

    [Fact]
    public void Any_damage_is_survived_and_no_change_harms_a_sound_file()
    {
        Volume.Add("A", 3000);
        Volume.Add("B", 600);
        Volume.Add("C", 9000);

        Fuzzer.Run<DiskException>(_image, [Header..(Header + 4 * EntrySize)], 600, mutant =>
        {
            IVolume volume = TestVolumes.Open(mutant, "po");
            _ = (volume.Verify(), volume.MapSectors(), volume.ClassicCatalog(0, wide: true));
            Assert.All(volume.Files, file => Assert.True(file.Salvage().Bytes.Length >= file.Length));
            List<byte[]> before = [.. volume.Files.Skip(1).Where(file => file.Damage is null).Select(TestVolumes.Bytes)];
            if (volume.ReadOnlyReason is not null || volume.Files.Count == 0)
            {
                return;
            }

            volume.Delete(volume.Replace(volume.Files[0], new FileContent(Noise.Of(700))));
            volume.Repair();
            volume.Add("NEW", 9000);

            List<byte[]> after =
                [.. TestVolumes.Open(mutant, "po").Files.Where(file => file.Damage is null).Select(TestVolumes.Bytes)];
            Assert.All(before, bytes => Assert.Contains(after, other => other.SequenceEqual(bytes)));
        });
    }
}
