using RetroFs.Disks;

namespace RetroFs.Cli;

/// <summary>The one place where a failure becomes a message and an exit status.</summary>
internal static class Failures
{
    /// <summary>A command throws InvalidArgument for a usage error that the parser cannot see.</summary>
    public static ExitStatus StatusOf(DiskError error) => error switch
    {
        DiskError.InvalidArgument => ExitStatus.WrongUsage,
        DiskError.NotAnImage => ExitStatus.NotAnImage,
        DiskError.NoDriver => ExitStatus.NoDriver,
        _ => ExitStatus.Failed,
    };

    /// <summary>Says what went wrong on standard error, and returns the status for it.</summary>
    public static ExitStatus Report(Exception failure)
    {
        switch (failure)
        {
            case AggregateException { InnerException: { } first }:
                return Report(first);
            case DiskException known:
                Terminal.Say(known.Message);
                return StatusOf(known.Error);
            case IOException { HResult: StandardStream.BrokenPipe }:
                return ExitStatus.Failed;
            case IOException or UnauthorizedAccessException:
                Terminal.Say(failure.Message);
                return ExitStatus.Failed;
            default:
                Terminal.Say($"internal error ({failure.GetType().Name}: {failure.Message}); please report it, with the command");
                return ExitStatus.Failed;
        }
    }
}
