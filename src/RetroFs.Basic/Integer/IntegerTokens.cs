namespace RetroFs.Basic.Integer;

/// <summary>Many tokens share a spelling, and the grammar chooses between them.</summary>
internal static class IntegerTokens
{
    public const byte HighBit = 0x80, Zero = '0' | HighBit, Nine = '9' | HighBit;

    /// <summary>A jump target after this many spaces, or up to nine more, has that many more as its first byte's digit.</summary>
    /// <remarks>Renumbering tools leave the old number's digit there. Nothing reads it, so it should not catch the eye.</remarks>
    public const int StaleDigitSpaces = 3;

    public static bool IsJump(byte token) => token is Token.ThenLine or Token.Gosub or Token.Goto;

    public static readonly string[] Spellings =
        """
        HIMEM: _ _ : LOAD SAVE CON RUN RUN DEL , NEW CLR AUTO , MAN
        HIMEM: LOMEM: + - * / = # >= > <= <> < AND OR MOD
        ^ + ( , THEN THEN , , " " ( ! ! ( PEEK RND
        SGN ABS PDL RNDX ( + - NOT ( = # LEN( ASC( SCRN( , (
        $ $ ( , , ; ; ; , , , TEXT GR CALL DIM DIM
        TAB END INPUT INPUT INPUT FOR = TO STEP NEXT , RETURN GOSUB REM LET GOTO
        IF PRINT PRINT PRINT POKE , COLOR= PLOT , HLIN , AT VLIN , AT VTAB
        = = ) ) LIST , LIST POP NODSP NODSP NOTRACE DSP DSP TRACE PR# IN#
        """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
