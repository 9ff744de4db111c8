using System.Text;
using RetroFs.FileSystems;

namespace RetroFs.Cli;

/// <summary>Results go to standard output, and messages to standard error. Commands use this in place of the console.</summary>
internal static class Terminal
{
    public const string Prefix = "retrofs: ";

    private const int OutputDescriptor = 1, ErrorDescriptor = 2, BufferSize = 8192;

    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: false);
    private static Stream? _bytes;
    private static TextWriter? _out;

    /// <summary>Standard output as UTF-8 text, for one thread at a time. It is buffered unless it is a terminal.</summary>
    public static TextWriter Out => _out ??= CreateOut();

    /// <summary>Standard output as unbuffered bytes. Call <see cref="Flush"/> first if text went before.</summary>
    public static Stream Bytes =>
        _bytes ??= OperatingSystem.IsWindows() ? Console.OpenStandardOutput() : new StandardStream(OutputDescriptor);

    public static bool OutputIsTerminal =>
        OperatingSystem.IsWindows() ? !Console.IsOutputRedirected : StandardStream.IsTerminal(OutputDescriptor);

    public static bool ErrorIsTerminal =>
        OperatingSystem.IsWindows() ? !Console.IsErrorRedirected : StandardStream.IsTerminal(ErrorDescriptor);

    /// <summary>Whether standard output may carry colour.</summary>
    public static bool UsesColour =>
        OutputIsTerminal
        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
        && Environment.GetEnvironmentVariable("TERM") != "dumb";

    /// <summary>Writes one line of results, with its control characters made harmless.</summary>
    public static void Print(string line = "") => Out.WriteLine(ControlPictures.Show(line));

    /// <summary>Writes one line to standard error, after the results so far, with its control characters made harmless.</summary>
    public static void Say(string message)
    {
        try
        {
            Flush();
        }
        finally
        {
            WriteError($"{Prefix}{ControlPictures.Show(message)}{Environment.NewLine}");
        }
    }

    /// <summary>Writes text to standard error as it is. If nobody listens, there is nobody to tell.</summary>
    public static void WriteError(string text)
    {
        if (OperatingSystem.IsWindows() && ErrorIsTerminal)
        {
            Console.OutputEncoding = Encoding.Unicode;
            Console.Error.Write(text);
            return;
        }

        try
        {
            using Stream errors = OperatingSystem.IsWindows() ? Console.OpenStandardError() : new StandardStream(ErrorDescriptor);
            errors.Write(Utf8.GetBytes(text));
        }
        catch (IOException)
        {
        }
    }

    public static void Flush() => _out?.Flush();

    private static TextWriter CreateOut()
    {
        if (OperatingSystem.IsWindows() && OutputIsTerminal)
        {
            // UTF-16 reaches the console whatever its code page, and leaves that unchanged.
            Console.OutputEncoding = Encoding.Unicode;
            return Console.Out;
        }

        return new StreamWriter(Bytes, Utf8, BufferSize) { AutoFlush = OutputIsTerminal };
    }
}
