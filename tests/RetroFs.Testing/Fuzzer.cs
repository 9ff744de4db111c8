using System.Diagnostics;
using System.Globalization;
using Xunit;

namespace RetroFs.Testing;

/// <summary>Seeded mutation fuzzing. RETROFS_FUZZ_SECONDS makes each fuzz test go on with new seeds for that long.</summary>
public static class Fuzzer
{
    private const long MemoryBound = 512L << 20;

    // Far above any honest run, even on a busy machine: it catches a loop, and measures no speed.
    private static readonly TimeSpan TimeBound = TimeSpan.FromSeconds(60);
    private static readonly byte[] Edges = [0x00, 0x01, 0x0F, 0x10, 0x11, 0x7F, 0x80, 0xE5, 0xFE, 0xFF];

    /// <summary>
    /// Feeds mutants to a parser, which must succeed or throw <typeparamref name="TAllowed"/>, in bounded time and memory.
    /// </summary>
    /// <param name="hotSpots">Where the structures lie. Most mutations land there.</param>
    public static void Run<TAllowed>(byte[] sample, Range[] hotSpots, int rounds, Action<byte[]> parse)
        where TAllowed : Exception
    {
        var extra = TimeSpan.FromSeconds(
            int.Parse(Environment.GetEnvironmentVariable("RETROFS_FUZZ_SECONDS") ?? "0", CultureInfo.InvariantCulture));
        var clock = Stopwatch.StartNew();
        for (int seed = 0; seed < rounds || clock.Elapsed < extra; seed++)
        {
            byte[] mutant = Mutate(sample, hotSpots, new Random(seed));
            Task<(Exception? Fault, long Allocated)> run = Task.Run(() => Try<TAllowed>(parse, mutant));
            Assert.True(run.Wait(TimeBound), $"seed {seed} does not end");
            Assert.True(run.Result.Fault is null, $"seed {seed}: {run.Result.Fault}");
            Assert.True(run.Result.Allocated < MemoryBound, $"seed {seed} allocated {run.Result.Allocated} bytes");
        }
    }

    private static (Exception?, long) Try<TAllowed>(Action<byte[]> parse, byte[] mutant)
        where TAllowed : Exception
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Exception? fault = null;
        try
        {
            parse(mutant);
        }
        catch (Exception error)
        {
            fault = error is TAllowed ? null : error;
        }

        return (fault, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static byte[] Mutate(byte[] sample, Range[] hotSpots, Random random)
    {
        byte[] mutant = [.. sample];
        for (int count = 1 << random.Next(6); count > 0; count--)
        {
            Span<byte> area = hotSpots.Length > 0 && random.Next(8) > 0
                ? mutant.AsSpan(hotSpots[random.Next(hotSpots.Length)])
                : mutant;
            int at = random.Next(area.Length);
            Span<byte> run = area.Slice(at, Math.Min(1 + random.Next(40), area.Length - at));
            switch (random.Next(8))
            {
                case 0:
                    run.Fill(Edges[random.Next(Edges.Length)]);
                    break;
                case 1:
                    area.Slice(random.Next(area.Length - run.Length + 1), run.Length).CopyTo(run);
                    break;
                case 2 or 3:
                    run[0] ^= (byte)(1 << random.Next(8));
                    break;
                case 4 or 5:
                    run[0] = Edges[random.Next(Edges.Length)];
                    break;
                default:
                    run[0] = (byte)random.Next(256);
                    break;
            }
        }

        return random.Next(16) switch
        {
            0 => mutant[..random.Next(mutant.Length)],
            1 => [.. mutant, .. Noise.Of(random.Next(600), random.Next())],
            _ => mutant,
        };
    }
}
