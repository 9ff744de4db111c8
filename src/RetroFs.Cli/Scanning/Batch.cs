using RetroFs.Cli.Output;
using RetroFs.Disks;
using RetroFs.Vfs;

namespace RetroFs.Cli.Scanning;

/// <summary>A file to read, or a folder that could not be listed.</summary>
/// <param name="IsNamed">Whether it is an argument itself, and was not found in a folder.</param>
internal readonly record struct Source(string Path, bool IsNamed, DiskException? Failure = null);

/// <summary>A message for standard error, which comes after the first <paramref name="Offset"/> bytes of a page.</summary>
internal readonly record struct Remark(int Offset, string Message);

/// <summary>Some files in a row, and what is to be said of them. One thread has it at a time.</summary>
internal sealed class Batch(IReport report, ViewOptions options, Layout layout, bool isOneFile)
{
    public List<Source> Sources { get; } = [];

    /// <summary>The entries, each with the separator in front.</summary>
    public Page Page { get; } = new(layout);

    public List<Remark> Remarks { get; } = [];

    public Tally Tally { get; private set; }

    /// <summary>The exit status that the failures call for.</summary>
    public ExitStatus Status { get; private set; }

    /// <summary>The status that a script must not miss: a failure or damage, then wrong usage, then no image.</summary>
    public static ExitStatus Graver(ExitStatus one, ExitStatus other) =>
        one == ExitStatus.Done || (other != ExitStatus.Done && other < one) ? other : one;

    public void Read()
    {
        Page.Truncate(0);
        Remarks.Clear();
        (Tally, Status) = (default, ExitStatus.Done);
        foreach (Source source in Sources)
        {
            if (source.Failure is not null)
            {
                AddFailure(source.Path, source.Failure, source.Failure.Message, isNamed: true);
                continue;
            }

            // The members of a zip have longer names, and count as found, like the images of a folder.
            ImageScan.Read(
                source.Path,
                options,
                (name, image) => AddImage(name, image, isOneFile && name == source.Path),
                (name, error) => AddFailure(name, error, $"{name}: {error.Message}", source.IsNamed && name == source.Path));
        }
    }

    private void AddImage(string name, ImageCatalog image, bool isAlone)
    {
        if (isAlone)
        {
            options.Volume.RequireFit(image.Volume);
        }

        int start = Page.Length;
        try
        {
            Tally += report.WriteImage(Page.Add(report.Separator), name, image, isAlone);
        }
        catch (DiskException)
        {
            Page.Truncate(start);
            throw;
        }
    }

    private void AddFailure(string name, DiskException failure, string message, bool isNamed)
    {
        int start = Page.Length;
        report.WriteFailure(Page.Add(report.Separator), name, failure);
        if (Page.Length == start + report.Separator.Length)
        {
            Page.Truncate(start);
        }

        Remarks.Add(new Remark(Page.Length, message));
        bool isUnsupported = failure.Error == DiskError.NotAnImage;
        Tally += isUnsupported ? new Tally(Unsupported: 1) : new Tally(Failed: 1);
        // Any real archive holds disks of other systems, which is no fault of the archive.
        Status = isUnsupported && !isNamed ? Status : Graver(Status, Failures.StatusOf(failure.Error));
    }
}
