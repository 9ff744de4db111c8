namespace RetroFs.Service;

/// <summary>The system's way to put a few words on the screen. For one thread, which it may keep waiting.</summary>
internal interface INotifier
{
    static INotifier ForThisSystem()
    {
        if (OperatingSystem.IsWindows())
        {
            return new WindowsNotifier();
        }

        return OperatingSystem.IsMacOS() ? new MacNotifier() : new DBusNotifier(DBusNotifier.SessionAddress);
    }

    /// <exception cref="IOException">It could not be shown.</exception>
    void Show(Notification notification);
}

/// <param name="Title">Our own words only, since some desktops read markup in it and offer no way to escape that.</param>
/// <param name="Body">Plain text.</param>
/// <param name="Stays">Whether the next one must not take its place.</param>
internal sealed record Notification(string Title, string Body, bool Stays = false);
