namespace RetroFs.Basic.Applesoft;

internal static class ApplesoftTokens
{
    public const byte First = 0x80, Data = 0x83, Rem = 0xB2, At = 0xC5, FirstFunction = 0xD2;

    /// <summary>In the order of their tokens, which is also the order in which the ROM tries them.</summary>
    public static readonly string[] Keywords =
        """
        END FOR NEXT DATA INPUT DEL DIM READ GR TEXT PR# IN# CALL PLOT HLIN VLIN
        HGR2 HGR HCOLOR= HPLOT DRAW XDRAW HTAB HOME ROT= SCALE= SHLOAD TRACE NOTRACE NORMAL INVERSE FLASH
        COLOR= POP VTAB HIMEM: LOMEM: ONERR RESUME RECALL STORE SPEED= LET GOTO RUN IF RESTORE &
        GOSUB RETURN REM STOP ON WAIT LOAD SAVE DEF POKE PRINT CONT LIST CLEAR GET NEW
        TAB( TO FN SPC( THEN AT NOT STEP + - * / ^ AND OR >
        = < SGN INT ABS USR FRE SCRN( PDL POS SQR RND LOG EXP COS SIN
        TAN ATN PEEK LEN STR$ VAL ASC CHR$ LEFT$ RIGHT$ MID$
        """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    public static readonly KeywordIndex Words = new(Keywords.Select((word, index) => (word, First + index)));

    /// <summary>What each ASCII character is stored as where it starts no word.</summary>
    public static readonly byte[] Characters = [.. Enumerable.Range(0, First).Select(code => TokenOf((char)code))];

    private static byte TokenOf(char character) =>
        Array.IndexOf(Keywords, character == '?' ? "PRINT" : character.ToString()) is >= 0 and int index
            ? (byte)(First + index)
            : (byte)Spelling.Upper(character);
}
