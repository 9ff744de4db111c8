using System.IO.Hashing;
using System.Text;
using Microsoft.Win32.SafeHandles;
using RetroFs.Disks;

namespace RetroFs.Vfs.Images;

/// <summary>The right to replace one image file, which it does whole or not at all: write a copy, sync it, rename it.</summary>
internal sealed class ImageWriter : IDisposable
{
    private const int LongestPlainName = 200;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly string _path;
    private readonly IDisposable _lock;

    private ImageWriter(string path, IDisposable held)
    {
        _path = path;
        _lock = held;
    }

    private static IHostFiles Host => IHostFiles.Current;

    /// <summary>Waits for other RetroFs processes to finish their save.</summary>
    public static ImageWriter Acquire(string path)
    {
        string real = Resolve(path);
        long deadline = Environment.TickCount64 + (long)Patience.TotalMilliseconds;
        try
        {
            for (; Environment.TickCount64 < deadline; Thread.Sleep(1))
            {
                if (Host.TryLock(real) is { } held)
                {
                    return new ImageWriter(real, held);
                }
            }
        }
        catch (Exception error) when (HostErrors.IsFailure(error))
        {
            throw HostErrors.Translate("cannot save the image", error);
        }

        throw new DiskException(
            DiskError.HostFailure, "cannot save the image: another program keeps it locked; eject the disk there");
    }

    /// <summary>Why no save could succeed, or null.</summary>
    public static string? Obstacle(string path, FileStamp stamp) =>
        RawPath.IsRaw(path) ? "the image's path is not UTF-8; rename it to change it"
        : !stamp.HasWriteBit ? "the image file has no write permission"
        : !Host.MayWrite(path) ? "this user may not write the image file"
        : !Host.MayWrite(Path.GetDirectoryName(Resolve(path))!)
            ? "a safe save needs to write in the image's folder, and this user may not"
        : null;

    /// <summary>Deletes the copy that a killed process left, unless a save is under way.</summary>
    public static void RemoveLitter(string path)
    {
        try
        {
            string real = Resolve(path), temporary = TemporaryFor(real);
            using IDisposable? held = File.Exists(temporary) ? Host.TryLock(real) : null;
            if (held is not null)
            {
                File.Delete(temporary);
            }
        }
        catch (Exception error) when (HostErrors.IsFailure(error))
        {
            // The next save tries again, and reports what stops it.
        }
    }

    /// <summary>Writes a file that does not exist yet. Nobody sees it before it is whole.</summary>
    public static void Create(string path, ReadOnlySpan<byte> bytes)
    {
        string temporary = Directory.Exists(Path.GetDirectoryName(path))
            ? $"{TemporaryFor(path)}{Environment.ProcessId}"
            : throw new DiskException(DiskError.FolderNotFound, "its folder does not exist");
        try
        {
            using (SafeFileHandle file = File.OpenHandle(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                RandomAccess.Write(file, bytes, 0);
                Host.Sync(file);
            }

            File.Move(temporary, path, overwrite: false);
            Host.SyncFolder(Path.GetDirectoryName(path)!);
        }
        catch (Exception error) when (HostErrors.IsFailure(error))
        {
            Discard(temporary);
            throw HostErrors.Translate("cannot write the image", error);
        }
    }

    /// <summary>Replaces the image, unless another program has touched it since <paramref name="expected"/>.</summary>
    /// <param name="onStep">Called before each step, so that a test can make it fail.</param>
    public SaveOutcome Replace(ReadOnlySpan<byte> bytes, FileStamp expected, Action<SaveStep>? onStep = null)
    {
        string temporary = TemporaryFor(_path);
        try
        {
            bool keptOwner;
            onStep?.Invoke(SaveStep.Create);
            File.Delete(temporary);
            using (SafeFileHandle file = Host.CreateReplacement(temporary, _path))
            {
                onStep?.Invoke(SaveStep.Write);
                RandomAccess.Write(file, bytes, 0);
                onStep?.Invoke(SaveStep.CopyMetadata);
                keptOwner = Host.CopyMetadata(_path, expected, file);
                onStep?.Invoke(SaveStep.Sync);
                Host.Sync(file);
            }

            onStep?.Invoke(SaveStep.Rename);
            if (Host.Stat(_path) != expected)
            {
                Discard(temporary);
                return SaveOutcome.Overtaken;
            }

            File.Move(temporary, _path, overwrite: true);
            Host.SyncFolder(Path.GetDirectoryName(_path)!);
            return keptOwner ? SaveOutcome.Saved : SaveOutcome.SavedWithNewOwner;
        }
        catch (Exception error) when (HostErrors.IsFailure(error))
        {
            Discard(temporary);
            throw HostErrors.Translate("cannot save the image", error);
        }
    }

    public void Dispose() => _lock.Dispose();

    // Only the last name matters: a rename over a link would replace the link, while linked folders do no harm.
    private static string Resolve(string path) =>
        Host.Stat(path, followLink: false)?.Kind == FileKind.Link ? RealPath.Resolve(path) ?? path : path;

    // One fixed name, guarded by the lock, so that crashes cannot pile up copies.
    private static string TemporaryFor(string path)
    {
        string name = Path.GetFileName(path);
        byte[] encoded = Encoding.UTF8.GetBytes(name);
        string stem = encoded.Length <= LongestPlainName ? name : $"{XxHash64.HashToUInt64(encoded):x16}";
        return Path.Join(Path.GetDirectoryName(path), $".{stem}.retrofs-save");
    }

    private static void Discard(string temporary)
    {
        try
        {
            File.Delete(temporary);
        }
        catch (Exception error) when (HostErrors.IsFailure(error))
        {
            // The failure that led here is the one to report.
        }
    }
}

internal enum SaveOutcome
{
    Saved,
    SavedWithNewOwner,
    /// <summary>Nothing was saved, because another program changed the image first.</summary>
    Overtaken,
}

internal enum SaveStep
{
    Create,
    Write,
    CopyMetadata,
    Sync,
    Rename,
}
