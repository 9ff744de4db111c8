using System.Text;
using Spectre.Console;

namespace RetroFs.Cli.Output;

/// <summary>Standard output when it is a terminal. Only then is the console set up, which takes longer than a catalog.</summary>
/// <param name="pauses">Whether to wait for a key after each screenful, as CATALOG does.</param>
internal sealed class Screen(bool pauses)
{
    private const int Screenful = 22;
    private const string Prompt = "-- any key for more, Esc to end --";

    private int _lines;

    // On Windows, asking for the profile also switches the console's escape sequences on.
    public Layout Layout { get; } = new(AnsiConsole.Profile.Width, Terminal.UsesColour && AnsiConsole.Profile.Capabilities.Ansi);

    /// <summary>Returns false when the user has seen enough.</summary>
    public bool Show(ReadOnlySpan<byte> utf8)
    {
        if (!pauses || Console.IsInputRedirected)
        {
            Terminal.Out.Write(Encoding.UTF8.GetString(utf8));
            return true;
        }

        for (int length; !utf8.IsEmpty; utf8 = utf8[length..])
        {
            if (_lines > 0 && _lines % Screenful == 0 && !AskForMore())
            {
                return false;
            }

            length = utf8.IndexOf((byte)'\n') is >= 0 and int end ? end + 1 : utf8.Length;
            Terminal.Out.Write(Encoding.UTF8.GetString(utf8[..length]));
            _lines++;
        }

        return true;
    }

    private static bool AskForMore()
    {
        Terminal.Out.Write(Prompt);
        ConsoleKey key = Console.ReadKey(intercept: true).Key;
        Terminal.Out.Write($"\r{new string(' ', Prompt.Length)}\r");
        return key is not (ConsoleKey.Escape or ConsoleKey.Q);
    }
}
