namespace RetroFs.Cli.Output;

/// <summary>A running count on standard error, if that is a terminal and the work takes long enough to wonder.</summary>
internal sealed class ProgressLine
{
    private const int FirstDelay = 300, Interval = 100;

    private readonly bool _isWanted = Terminal.ErrorIsTerminal;
    private long _due = Environment.TickCount64 + FirstDelay;
    private int _width;

    public void Show(int images)
    {
        if (_isWanted && Environment.TickCount64 >= _due)
        {
            string text = $"{images} images so far";
            Terminal.WriteError($"{text}\r");
            (_width, _due) = (text.Length, Environment.TickCount64 + Interval);
        }
    }

    /// <summary>Makes way for other output.</summary>
    public void Clear()
    {
        if (_width > 0)
        {
            Terminal.WriteError($"{new string(' ', _width)}\r");
            _width = 0;
        }
    }
}
