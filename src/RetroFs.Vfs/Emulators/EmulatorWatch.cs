using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;

namespace RetroFs.Vfs.Emulators;

/// <summary>Follows the replaced files of one image on a thread of its own, until their emulators have let go of them.</summary>
/// <param name="carry">Given a file and its new content, under the gate.</param>
internal sealed class EmulatorWatch(Gate gate, Messenger messenger, Action<FollowedFile, byte[]> carry) : IDisposable
{
    private const int PollMilliseconds = 200;

    // Guarded by the gate.
    private readonly List<FollowedFile> _files = [];

    private volatile bool _isWatching;

    /// <summary>Needs no gate.</summary>
    public bool IsWatching => _isWatching;

    public void Follow(FollowedFile file)
    {
        _files.Add(file);
        if (!_isWatching)
        {
            _isWatching = true;
            new Thread(Run) { IsBackground = true, Name = "Emulator watch" }.Start();
        }
    }

    /// <summary>Carries over what has been written so far, and warns if more may be.</summary>
    public void Dispose()
    {
        // A merge may find a further emulator on the present file.
        while (_files is [FollowedFile file, ..])
        {
            if (Look(file, isLast: true))
            {
                messenger.WarnOfEmulator();
            }

            _files.Remove(file);
            file.Dispose();
        }
    }

    private void Run()
    {
        while (true)
        {
            Thread.Sleep(PollMilliseconds);
            using (gate.Enter())
            {
                foreach (FollowedFile file in _files.ToArray().Where(file => !Look(file, isLast: false)))
                {
                    _files.Remove(file);
                    file.Dispose();
                }

                if (_files.Count == 0)
                {
                    _isWatching = false;
                    return;
                }
            }
        }
    }

    /// <summary>Whether the file may change again.</summary>
    private bool Look(FollowedFile file, bool isLast)
    {
        // Asked first, so that a write just before the emulator closes the file is still seen.
        bool hasWriter = file.HasWriter;
        try
        {
            if (file.TakeNews(isLast || !hasWriter) is { } bytes)
            {
                carry(file, bytes);
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Nobody waits for this thread, and a fault that left it would end every mount of the process.
            messenger.Warn(ViewPath.Root, $"the emulator's changes could not be followed: {error.Message}");
        }

        return hasWriter;
    }
}
