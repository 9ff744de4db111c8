using System.Runtime.InteropServices;

namespace RetroFs.Cli;

/// <summary>Standard output or error on Unix.</summary>
/// <remarks>
/// <see cref="Console"/> would first load the terminal's description and start a thread, which takes as long as a catalog,
/// and it hides a closed pipe, so that a long listing would run on for nobody.
/// </remarks>
internal sealed partial class StandardStream(int descriptor) : Stream
{
    /// <summary>EPIPE, the <see cref="Exception.HResult"/> of a write whose reader has gone.</summary>
    public const int BrokenPipe = 32;

    private const int Interrupted = 4;

    private bool _failed;

    public override bool CanRead => false;

    public override bool CanSeek => false;

    public override bool CanWrite => true;

    public override long Length => throw new NotSupportedException();

    public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

    private static int TryAgain => OperatingSystem.IsLinux() ? 11 : 35;

    public static bool IsTerminal(int descriptor) => IsATty(descriptor) == 1;

    /// <summary>Throws for the first failure, and drops what is written after it.</summary>
    public override void Write(ReadOnlySpan<byte> buffer)
    {
        while (!buffer.IsEmpty && !_failed)
        {
            nint count = Write(descriptor, buffer, buffer.Length);
            int error = Marshal.GetLastPInvokeError();
            if (count >= 0)
            {
                buffer = buffer[(int)count..];
            }
            else if (error == Interrupted || error == TryAgain)
            {
                Thread.Sleep(1);
            }
            else
            {
                _failed = true;
                throw new IOException($"cannot write the output: {Marshal.GetPInvokeErrorMessage(error)}", error);
            }
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    [LibraryImport("libc", EntryPoint = "write", SetLastError = true)]
    private static partial nint Write(int descriptor, ReadOnlySpan<byte> buffer, nint count);

    [LibraryImport("libc", EntryPoint = "isatty")]
    private static partial int IsATty(int descriptor);
}
