using Xunit;

namespace RetroFs.Testing;

public static class Driver
{
    /// <summary>
    /// Skips the test without a driver to mount with, or fails it where RETROFS_REQUIRE_DRIVER says that there is one.
    /// </summary>
    /// <param name="remedies">What the driver's own checks ask for.</param>
    public static void Require(IEnumerable<string?> remedies)
    {
        if (remedies.OfType<string>().FirstOrDefault() is { } remedy)
        {
            Assert.SkipWhen(
                string.IsNullOrEmpty(Environment.GetEnvironmentVariable("RETROFS_REQUIRE_DRIVER")),
                $"cannot mount here: {remedy}");
            Assert.Fail($"cannot mount here: {remedy}");
        }
    }
}
