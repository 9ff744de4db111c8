using System.Buffers.Binary;
using static RetroFs.Disks.Tests.Images;

namespace RetroFs.Disks.Tests;

public sealed class FluxTests
{
    [Theory]
    [InlineData(32.0, 3)]
    [InlineData(26.1, 0)]
    [InlineData(28.5, 2)]
    [InlineData(40.0, 4)]
    public void A_flux_track_wins_over_the_bit_track_whatever_its_cell_and_takes_a_write(double cell, int jitter)
    {
        byte[] image = WithFluxTrack0(cell, jitter), before = [.. image], expected = Sectors();
        IDisk disk = Open(image);
        Assert.Equal(expected, disk.ConvertTo("do").Image);

        Noise.Of(256, 9).CopyTo(expected, 0);
        disk.Write(default, expected.AsSpan(0, 256));
        disk.Seal();

        Assert.Null(Open(image).ReadOnlyReason);
        Assert.Equal(expected, Open(image).ConvertTo("do").Image);
        Assert.Equal(before[WozTrack0..In("woz").Length], image[WozTrack0..In("woz").Length]);
        using var folder = new TempFolder();
        Judges.RealDos("sectors", folder.Write("a.woz", image), "--out", folder["out"]).Expect();
        Assert.Equal(expected, File.ReadAllBytes(folder["out"]));
    }

    [Fact]
    public void Flux_that_is_off_the_beat_is_read_but_not_written()
    {
        IDisk disk = Open(WithFluxTrack0(32, 9));

        Assert.Equal(Sectors(), disk.ConvertTo("do").Image);
        Assert.Contains("timing", disk.ReadOnlyReason);
    }

    [Fact]
    public void Damaged_flux_is_read_and_written_or_refused()
    {
        byte[] sample = WithFluxTrack0(26.1, 0);
        Fuzzer.Run<DiskException>(sample, [12..540, In("woz").Length.., ^168..], 100, mutant =>
        {
            IDisk disk = Open(mutant.Length < 12 ? mutant : WithCrc(mutant));
            disk.Write(default, Noise.Of(256, 9));
            Assert.Equal(Noise.Of(256, 9), Open(disk.Seal().ToArray()).Require(default));
        });
    }

    private static byte[] WithFluxTrack0(double cell, int jitter)
    {
        byte[] woz = In("woz");
        string bits = string.Concat(ToBits(woz.AsSpan(WozTrack0, 6400)).Select(bit => bit ? '1' : '0'));
        byte[] flux =
        [
            .. bits.Split('1')[..^1].Select(
                (zeros, index) => (byte)(Math.Round(cell * (zeros.Length + 1)) + index % (2 * jitter + 1) - jitter)),
        ];
        int blocks = (flux.Length + 511) / 512;
        byte[] image = [.. woz, .. flux, .. new byte[blocks * 512 - flux.Length], .. "FLUX"u8, 160, 0, 0, 0, 35,
            .. Enumerable.Repeat((byte)0xFF, 159)];
        image.AsSpan(WozTrack0, 6400).Clear();
        BinaryPrimitives.WriteInt32LittleEndian(image.AsSpan(WozRecord0 - 4), woz.Length + blocks * 512 - WozRecord0);
        BinaryPrimitives.WriteInt64LittleEndian(
            image.AsSpan(WozRecord0 + 35 * 8), woz.Length / 512 + (blocks << 16) + ((long)flux.Length << 32));
        return WithCrc(image);
    }
}
