namespace RetroFs.Testing;

public static class Noise
{
    /// <summary>Random bytes that are the same in every run.</summary>
    public static byte[] Of(int length, int seed = 1)
    {
        byte[] bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }
}
