namespace RetroFs.Basic.Locomotive;

internal static class LocomotiveTokens
{
    public const byte Colon = 0x01, IntegerName = 0x02, RealName = 0x04, FirstBareName = 0x0B, BareName = 0x0D, Digit0 = 0x0E;
    public const byte Ten = 0x18;
    public const byte ByteNumber = 0x19, WordNumber = 0x1A, BinaryNumber = 0x1B, HexNumber = 0x1C, LineNumber = 0x1E;
    public const byte LineAddress = 0x1D, RealNumber = 0x1F;
    public const byte Bar = (byte)'|', First = 0x80, Else = 0x97, Print = 0xBF, Apostrophe = 0xC0, Rem = 0xC5, Fn = 0xE4;
    public const byte Greater = 0xEE, Equal = 0xEF, AtLeast = 0xF0, Less = 0xF1, Unequal = 0xF2, AtMost = 0xF3, Plus = 0xF4;
    public const byte Function = 0xFF;

    /// <summary>After a name, starts the bytes that a run has left before it, as in <c>x{=0B3412}</c>.</summary>
    public const string CacheMark = "{=";

    /// <summary>The operators of the tokens from <see cref="Plus"/> up.</summary>
    public const string Operators = @"+-*/^\";

    /// <summary>The name suffixes of the tokens from <see cref="IntegerName"/> up.</summary>
    public const string Suffixes = "%$!";

    // "_" is a space inside a keyword, and "." a token without one.
    private static readonly (int First, string Words)[] Rows =
    [
        (0x80, "AFTER AUTO BORDER CALL CAT CHAIN CLEAR CLG CLOSEIN CLOSEOUT CLS CONT DATA DEF DEFINT DEFREAL"),
        (0x90, "DEFSTR DEG DELETE DIM DRAW DRAWR EDIT ELSE END ENT ENV ERASE ERROR EVERY FOR GOSUB"),
        (0xA0, "GOTO IF INK INPUT KEY LET LINE LIST LOAD LOCATE MEMORY MERGE MID$ MODE MOVE MOVER"),
        (0xB0, "NEXT NEW ON ON_BREAK ON_ERROR_GOTO_0 ON_SQ OPENIN OPENOUT ORIGIN OUT PAPER PEN PLOT PLOTR POKE PRINT"),
        (0xC0, "' RAD RANDOMIZE READ RELEASE REM RENUM RESTORE RESUME RETURN RUN SAVE SOUND SPEED STOP SYMBOL"),
        (0xD0, "TAG TAGOFF TROFF TRON WAIT WEND WHILE WIDTH WINDOW WRITE ZONE DI EI FILL GRAPHICS MASK"),
        (0xE0, "FRAME CURSOR . ERL FN SPC STEP SWAP . . TAB THEN TO USING > ="),
        (0xF0, @">= < <> <= + - * / ^ \ AND MOD OR XOR NOT"),
        (0xFF00, "ABS ASC ATN CHR$ CINT COS CREAL EXP FIX FRE INKEY INP INT JOY LEN LOG"),
        (0xFF10, "LOG10 LOWER$ PEEK REMAIN SGN SIN SPACE$ SQ SQR STR$ TAN UNT UPPER$ VAL"),
        (0xFF40, "EOF ERR HIMEM INKEY$ PI RND TIME XPOS YPOS DERR"),
        (0xFF71, "BIN$ DEC$ HEX$ INSTR LEFT$ MAX MIN POS RIGHT$ ROUND STRING$ TEST TESTR COPYCHR$ VPOS"),
    ];

    /// <summary>A function's token is $FF00 and its number.</summary>
    public static readonly (string Word, int Token)[] Keywords =
    [
        .. Rows.SelectMany(row => row.Words.Split(' ').Select((word, index) => (word.Replace('_', ' '), row.First + index)))
            .Where(keyword => keyword.Item1 != "."),
    ];

    /// <summary>Every word that can be typed for a token, the longest first. A space stands for any number of them.</summary>
    public static readonly KeywordIndex Words = new(Keywords
        .Select(keyword => keyword with { Word = keyword.Word.Replace("GOTO", "GO TO").Replace("GOSUB", "GO SUB") })
        .OrderByDescending(keyword => keyword.Word.Length));

    // Functions have the lower half, where no other token is.
    private static readonly string?[] WordOfToken = IndexByToken();

    public static string? WordOf(byte token) => WordOfToken[token];

    public static string? WordOfFunction(byte number) => number < First ? WordOfToken[number] : null;

    /// <summary>FILL, GRAPHICS, MASK, FRAME, CURSOR, DERR and COPYCHR$, which are names on a CPC 464.</summary>
    public static bool IsNewInVersion11(int token) => token is (>= 0xDD and <= 0xE1) or 0xFF49 or 0xFF7E;

    /// <summary>DATA, DEFINT, DEFREAL and DEFSTR are followed by plain text up to the next colon.</summary>
    public static bool TakesText(int token) => token is 0x8C or 0x8E or 0x8F or 0x90;

    /// <summary>AUTO, DELETE, EDIT, ELSE, GOSUB, GOTO, LIST, RENUM, RESTORE, RESUME, RUN, ERL and THEN.</summary>
    public static bool TakesLineNumbers(int token) =>
        token is 0x81 or 0x92 or 0x96 or Else or 0x9F or 0xA0 or 0xA7 or 0xC6 or 0xC7 or 0xC8 or 0xCA or 0xE3 or 0xEB;

    public static bool IsNameCharacter(char character) => char.IsAsciiLetterOrDigit(character) || character == '.';

    private static string?[] IndexByToken()
    {
        string?[] words = new string?[byte.MaxValue + 1];
        foreach ((string word, int token) in Keywords)
        {
            words[(byte)token] = word;
        }

        return words;
    }
}
