using RetroFs.Basic.Applesoft;
using RetroFs.Basic.Integer;
using RetroFs.Basic.Locomotive;

namespace RetroFs.Basic;

public static class Dialects
{
    public static IDialect Applesoft { get; } = new ApplesoftDialect();

    public static IDialect IntegerBasic { get; } = new IntegerDialect();

    public static IDialect Locomotive { get; } = new LocomotiveDialect();
}
