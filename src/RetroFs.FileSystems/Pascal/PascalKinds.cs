namespace RetroFs.FileSystems.Pascal;

public static class PascalKinds
{
    public const byte BadBlocks = 1, Code = 2, Text = 3, Data = 5;

    public static byte ImpliedBy(string name)
    {
        if (name.EndsWith(".TEXT", StringComparison.Ordinal))
        {
            return Text;
        }

        return name.EndsWith(".CODE", StringComparison.Ordinal) ? Code : Data;
    }

    public static string WordFor(byte kind) => kind switch
    {
        BadBlocks => "bad",
        Code => "code",
        Text => "text",
        4 => "info",
        Data => "data",
        6 => "graf",
        7 => "foto",
        _ => $"${kind:X2}",
    };
}
