namespace RetroFs.Basic.Integer;

/// <summary>The tokens by name. Those ending in String or Number come before a value of that kind.</summary>
internal static class Token
{
    public const byte EndOfLine = 0x01, Colon = 0x03, Load = 0x04, Save = 0x05, Con = 0x06, RunFrom = 0x07, Run = 0x08;
    public const byte Del = 0x09, DelComma = 0x0A, New = 0x0B, Clr = 0x0C, Auto = 0x0D, AutoComma = 0x0E, Man = 0x0F;
    public const byte Himem = 0x10, Lomem = 0x11, StringDimBracket = 0x22, SubstringComma = 0x23, ThenLine = 0x24;
    public const byte ThenStatement = 0x25, InputCommaString = 0x26, InputCommaNumber = 0x27, OpenQuote = 0x28;
    public const byte CloseQuote = 0x29, SubstringBracket = 0x2A, SubscriptBracket = 0x2D, Peek = 0x2E, Rnd = 0x2F, Sgn = 0x30;
    public const byte Abs = 0x31, Pdl = 0x32, Rndx = 0x33, NumberDimBracket = 0x34, PlusSign = 0x35, MinusSign = 0x36;
    public const byte Not = 0x37, GroupBracket = 0x38, StringEqual = 0x39, StringUnequal = 0x3A, Len = 0x3B, Asc = 0x3C;
    public const byte Scrn = 0x3D, ScrnComma = 0x3E, ArgumentBracket = 0x3F, Dollar = 0x40, StringTargetBracket = 0x42;
    public const byte DimCommaString = 0x43, DimCommaNumber = 0x44, SemicolonString = 0x45, SemicolonNumber = 0x46;
    public const byte SemicolonLast = 0x47, CommaString = 0x48, CommaNumber = 0x49, CommaLast = 0x4A, Text = 0x4B, Gr = 0x4C;
    public const byte Call = 0x4D, DimString = 0x4E, DimNumber = 0x4F, Tab = 0x50, End = 0x51, InputString = 0x52;
    public const byte InputPrompt = 0x53, InputNumber = 0x54, For = 0x55, ForEqual = 0x56, To = 0x57, Step = 0x58, Next = 0x59;
    public const byte NextComma = 0x5A, Return = 0x5B, Gosub = 0x5C, Rem = 0x5D, Let = 0x5E, Goto = 0x5F, If = 0x60;
    public const byte PrintString = 0x61, PrintNumber = 0x62, PrintAlone = 0x63, Poke = 0x64, PokeComma = 0x65, Color = 0x66;
    public const byte Plot = 0x67, PlotComma = 0x68, Hlin = 0x69, Vlin = 0x6C, Vtab = 0x6F, AssignString = 0x70;
    public const byte AssignNumber = 0x71, CloseBracket = 0x72, ListFrom = 0x74, ListComma = 0x75, List = 0x76, Pop = 0x77;
    public const byte NodspString = 0x78, NodspNumber = 0x79, Notrace = 0x7A, DspString = 0x7B, DspNumber = 0x7C, Trace = 0x7D;
    public const byte Pr = 0x7E, In = 0x7F;
}
