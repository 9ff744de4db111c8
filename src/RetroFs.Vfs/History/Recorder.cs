using RetroFs.Disks;
using RetroFs.Vfs.Images;
using RetroFs.Vfs.Names;
using RetroFs.Vfs.Saving;

namespace RetroFs.Vfs.History;

/// <summary>Saves one image and adds to its history. A history that fails costs a warning, and never a save.</summary>
/// <remarks>Every call needs the image's <see cref="ImageWriter"/>, which is also what guards its log.</remarks>
internal sealed class Recorder(string image, ViewOptions options, Messenger messenger)
{
    private readonly HistoryFolder? _folder = options.HistoryFolder is { } path ? new HistoryFolder(path, options.Host) : null;
    private HistoryFiles? _files;
    private LogEntry? _ours;
    private long _sincePruning;
    private bool _hasPruned;
    private bool _hasWarned;

    /// <summary>Whether <see cref="KeepBase"/> has something to do.</summary>
    public bool OwesBase { get; private set; }

    private HistoryFiles Files => _files ??= _folder!.Of(image);

    /// <summary>Saves a revision as a new version.</summary>
    /// <param name="restores">For an undo, the version whose bytes these are.</param>
    /// <param name="goesOn">Whether it and our last revision are one version. If they cancel out, they are none.</param>
    /// <returns>Null if another program was first.</returns>
    public Saved? Save(
        ImageWriter writer, Revision revision, FileStamp expected, VersionAuthor by, int? restores = null, bool goesOn = false)
    {
        VersionLog? log = null;
        try
        {
            // What is about to be overwritten is kept first, lest a kill come between the two.
            LogEntry? newest = Guard(() =>
                CatchUp(ref log, revision.Before, () => revision.Delta.Across(revision.Bytes), expected.ModifiedUtc));
            Saved? saved = writer.Save(revision, expected, messenger);
            if (saved is not null)
            {
                bool amends = goesOn && newest == _ours;
                _ours = newest is null ? null : Guard(() => Add(log!, newest, revision, by, restores, amends));
            }

            return saved;
        }
        finally
        {
            log?.Dispose();
            PruneIfDue();
        }
    }

    /// <summary>For a command that saves once: a save that is overtaken fails, and all that is owed is done at once.</summary>
    public void SaveOnce(ImageWriter writer, Revision revision, FileStamp expected, VersionAuthor by, int? restores = null)
    {
        Saved saved = Save(writer, revision, expected, by, restores) ?? throw ImageWriter.Overtaken();
        saved.Finish(messenger);
        KeepBase(revision.Bytes);
    }

    /// <summary>Records the image as it is now, unless that is its newest version.</summary>
    /// <param name="earlier">The image as we last saw it, if we did.</param>
    /// <returns>The newest version, or null if there is no history.</returns>
    public VersionFacts? Notice(byte[] bytes, Digest digest, DateTime written, Sighting? earlier = null)
    {
        VersionLog? log = null;
        try
        {
            // A link may have been pointed at another image.
            _files = null;
            return Guard(() => CatchUp(ref log, digest, () => bytes, written, earlier))?.Facts;
        }
        finally
        {
            log?.Dispose();
            PruneIfDue();
        }
    }

    /// <summary>The newest version that has this content, or null.</summary>
    public VersionFacts? Find(Digest digest) => Guard(() =>
    {
        using VersionLog? log = VersionLog.Open(Files.Log, options.Host, isWritable: false);
        return log?.ReadAll().FindLast(entry => entry.Facts.Digest == digest);
    })?.Facts;

    /// <summary>Writes the copy of a large image's first version, which is too much to add to any one save.</summary>
    public void KeepBase(byte[] bytes)
    {
        if (!OwesBase)
        {
            return;
        }

        OwesBase = false;
        Guard(() =>
        {
            using VersionLog? log = VersionLog.Open(Files.Log, options.Host, isWritable: false);
            if (log is not null && options.Host.Stat(Files.Base) is null)
            {
                WriteBase(log, bytes);
            }

            return null;
        });
        PruneIfDue();
    }

    /// <summary>A copied file keeps its old time, which would put the version out of order.</summary>
    private static VersionFacts OutsideAfter(VersionFacts newest, Digest digest, DateTime written)
    {
        DateTime now = DateTime.UtcNow, time = written > newest.Time && written < now ? written : now;
        return new VersionFacts(newest.Number + 1, time, VersionAuthor.Outside, newest.Number + 1, digest);
    }

    private LogEntry? Add(VersionLog log, LogEntry newest, Revision revision, VersionAuthor by, int? restores, bool amends)
    {
        Delta? amended = amends && log.ReadDelta(newest) is { } sofar ? Delta.Combine([sofar, revision.Delta]) : null;
        if (amended is { IsEmpty: true })
        {
            log.CutAt(newest.Start);
            return null;
        }

        int number = amended is null ? newest.Facts.Number + 1 : newest.Facts.Number;
        var facts = new VersionFacts(number, DateTime.UtcNow, by, restores ?? number, revision.After);
        return Put(log, amended is null ? newest.End : newest.Start, facts, amended ?? revision.Delta);
    }

    /// <summary>Opens the log, and makes its newest version the content that has this digest.</summary>
    private LogEntry CatchUp(
        ref VersionLog? log, Digest digest, Func<byte[]> readBytes, DateTime written, Sighting? earlier = null)
    {
        log = VersionLog.Open(Files.Log, options.Host, isWritable: true);
        LogEntry? newest = log?.ReadNewest();
        if (newest?.Facts.Digest != digest)
        {
            byte[] bytes = readBytes();
            byte[]? last = newest is null ? null : RebuildNewest(log!, newest, earlier?.Bytes);
            if (last is null)
            {
                if (newest is not null)
                {
                    messenger.Warn(ViewPath.Root, "its history starts anew, since no earlier version can be rebuilt any more");
                }

                // The old numbers are not used again.
                log?.Dispose();
                _folder!.Delete(Files);
                log = VersionLog.Create(Files.Log, options.Host);
                last = earlier?.Bytes ?? bytes;
                int number = newest is null ? 0 : newest.Facts.Number + 1;
                var first = new VersionFacts(number, earlier?.Written ?? written, VersionAuthor.Outside, number, Digest.Of(last));
                newest = Put(log, VersionLog.HeaderSize, first, null);
            }

            if (newest!.Facts.Digest != digest)
            {
                newest = Put(log!, newest.End, OutsideAfter(newest.Facts, digest, written), Delta.Between(last, bytes));
            }
        }

        if (newest != _ours && options.Host.Stat(Files.Base) is null)
        {
            OwesBase = Journal.Covers(options.Host.Stat(image)?.Length ?? 0);
            if (!OwesBase)
            {
                WriteBase(log!, readBytes());
            }
        }

        return newest!;
    }

    private byte[]? RebuildNewest(VersionLog log, LogEntry newest, byte[]? earlier)
    {
        if (earlier is not null && Digest.Of(earlier) == newest.Facts.Digest)
        {
            return earlier;
        }

        var timeline = new Timeline(log, () => _folder!.ReadBase(Files), earlier);
        return timeline.Rebuild(timeline.Entries.Count - 1);
    }

    private void WriteBase(VersionLog log, byte[] current)
    {
        var timeline = new Timeline(log, () => null, current);
        byte[] first = (timeline.Entries.Count > 0 ? timeline.Rebuild(0) : null) ?? current;
        _folder!.WriteBase(Files, first);
        _sincePruning += first.Length;
    }

    private LogEntry Put(VersionLog log, long start, VersionFacts facts, Delta? delta)
    {
        LogEntry entry = log.Put(start, facts, delta);
        _sincePruning += entry.End - entry.Start;
        return entry;
    }

    private void PruneIfDue()
    {
        // A command may be the only one to look, so the first version counts for much.
        if (_sincePruning > (_hasPruned ? options.HistoryBytes / 64 : 0))
        {
            _hasPruned = true;
            _sincePruning = 0;
            Guard(() =>
            {
                Pruning.Run(_folder!, options.HistoryBytes);
                return null;
            });
        }
    }

    private LogEntry? Guard(Func<LogEntry?> work)
    {
        try
        {
            return _folder is null ? null : work();
        }
        catch (Exception error) when (HostErrors.IsFailure(error) || error is DiskException)
        {
            if (!_hasWarned)
            {
                _hasWarned = true;
                messenger.Warn(ViewPath.Root, $"its history cannot be kept, so undo may miss changes: {error.Message}");
            }

            return null;
        }
    }
}

/// <summary>An image's bytes, and when they were written.</summary>
internal sealed record Sighting(byte[] Bytes, DateTime Written);
