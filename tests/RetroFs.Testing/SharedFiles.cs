using System.Text.Json;
using Xunit;

namespace RetroFs.Testing;

/// <summary>The real images and tools that may not ship with the project. A test that asks for one skips without them.</summary>
public static class SharedFiles
{
    public static string Find(string relativePath)
    {
        string? root = Environment.GetEnvironmentVariable("RETROFS_SHARED");
        Assert.SkipWhen(string.IsNullOrEmpty(root), "RETROFS_SHARED is not set");
        return Path.GetFullPath(Path.Combine(root, relativePath));
    }

    /// <param name="machine">apple or cpc.</param>
    public static byte[] Image(string machine, string name) => File.ReadAllBytes(Find($"corpus/{machine}/{name}"));

    /// <summary>What independent readers found in each image of one machine.</summary>
    public static JsonElement[] Expectations(string machine) =>
        JsonSerializer.Deserialize<JsonElement[]>(Image(machine, "expected.json"))!;
}
