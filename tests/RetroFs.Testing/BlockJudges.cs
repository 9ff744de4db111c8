using System.Diagnostics;
using System.Security.Cryptography;
using Xunit;

namespace RetroFs.Testing;

/// <summary>Readers of ProDOS and Pascal images in block order that share no code with ours.</summary>
public static class BlockJudges
{
    private const string Script = """
        import hashlib, sys
        sys.path.insert(0, sys.argv[1])
        import judges
        volume = {"prodos": judges.ProDos, "pascal": judges.Pascal}[sys.argv[2]](sys.stdin.buffer.read())
        for fault in volume.faults:
            print("fault", *fault)
        for path, file in volume.files.items():
            if file.data is not None:
                print(path, hashlib.sha256(file.data).hexdigest())
        """;

    /// <summary>Apple's own ProDOS on an emulated machine. It changes the image in place.</summary>
    public static ToolResult RealProDos(byte[]? input, params string[] arguments) =>
        Tool.Run(new ProcessStartInfo("sh", [SharedFiles.Find("tools/realprodos/realprodos"), .. arguments]), input);

    /// <summary>Asserts that a strict checker finds no fault, and just these files, by their stored paths.</summary>
    public static void Agree(string format, byte[] image, IEnumerable<(string Path, byte[] Bytes)> files)
    {
        Tool.Require("python3");
        var start = new ProcessStartInfo("python3", ["-B", "-c", Script, SharedFiles.Find("accept"), format]);
        Assert.Equal(
            files.Select(file => $"{file.Path} {Convert.ToHexStringLower(SHA256.HashData(file.Bytes))}").Order(),
            Tool.Run(start, image).Expect().Text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order());
    }
}
