namespace RetroFs.Cli;

internal enum ExitStatus
{
    Done = 0,
    /// <summary>The command failed, or found damage.</summary>
    Failed = 1,
    WrongUsage = 2,
    NotAnImage = 3,
    /// <summary>FUSE or WinFsp is missing, or this user may not use it.</summary>
    NoDriver = 4,
}
