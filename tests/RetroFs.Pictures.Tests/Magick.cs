using System.Diagnostics;

namespace RetroFs.Pictures.Tests;

/// <summary>ImageMagick, whose libpng and libjpeg share no code with our decoders or our writer.</summary>
internal static class Magick
{
    public static byte[] Convert(byte[] png, params string[] options)
    {
        Tool.Require("mogrify");
        return Tool.Run(new ProcessStartInfo("convert", ["-regard-warnings", "png:-", .. options]), png).Expect().Output;
    }
}
