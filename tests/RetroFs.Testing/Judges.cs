using System.Diagnostics;

namespace RetroFs.Testing;

/// <summary>Readers that share no code with ours. A test that asks for a missing one skips.</summary>
public static class Judges
{
    /// <summary>Apple's own DOS 3.3 on an emulated machine.</summary>
    public static ToolResult RealDos(params string[] arguments) => RealDos(null, arguments);

    public static ToolResult RealDos(byte[]? input, params string[] arguments) =>
        Tool.Run(new ProcessStartInfo("sh", [SharedFiles.Find("tools/realdos/realdos"), .. arguments]), input);

    /// <summary>One of cpmtools. Arguments that start with a dash go before the image.</summary>
    public static ToolResult Cpm(string tool, string disc, string image, params string[] arguments)
    {
        Tool.Require(tool);
        string type = File.ReadAllBytes(image).AsSpan().StartsWith("EXTENDED"u8) ? "edsk" : "dsk";
        ILookup<bool, string> isFlag = arguments.ToLookup(argument => argument.StartsWith('-'));
        return Tool.Run(tool, ["-f", disc, "-T", type, .. isFlag[true], image, .. isFlag[false]]);
    }

    /// <param name="name">As cpmtools spells it, such as <c>0:game.bin</c>.</param>
    public static byte[] CpmRead(string disc, string image, string name)
    {
        using var folder = new TempFolder();
        Cpm("cpmcp", disc, image, name, folder["copy"]).Expect();
        return File.ReadAllBytes(folder["copy"]);
    }
}
