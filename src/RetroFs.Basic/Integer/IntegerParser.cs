using static RetroFs.Basic.Integer.IntegerTokens;

namespace RetroFs.Basic.Integer;

/// <summary>Integer BASIC's grammar. The numbers are tokens, whose spellings <see cref="IntegerTokens"/> has.</summary>
internal sealed class IntegerParser(string text)
{
    // The ROM's own stack gives out long before.
    private const int DeepestNesting = 64;

    private readonly IntegerScanner _in = new(text);
    private int _depth;

    // >= before >, and <= and <> before <.
    private static ReadOnlySpan<byte> BinaryOperators =>
        [0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1D, 0x1E, 0x1F, 0x20];

    // PEEK, RND, SGN, ABS, PDL.
    private static ReadOnlySpan<byte> Functions => [0x2E, 0x2F, 0x30, 0x31, 0x32];

    // TEXT, GR, END, RETURN, POP, NOTRACE, TRACE; then commands that programs have poked in: LOAD, SAVE, CON, RUN, NEW, CLR,
    // MAN, LIST.
    private static ReadOnlySpan<byte> BareStatements =>
        [0x4B, 0x4C, 0x51, 0x5B, 0x77, 0x7A, 0x7D, 0x04, 0x05, 0x06, 0x08, 0x0B, 0x0C, 0x0F, 0x76];

    // CALL, TAB, GOSUB, GOTO, COLOR=, VTAB, PR#, IN#, HIMEM:, LOMEM:.
    private static ReadOnlySpan<byte> OneArgumentStatements => [0x4D, 0x50, 0x5C, 0x5F, 0x66, 0x6F, 0x7E, 0x7F, 0x10, 0x11];

    public List<byte> ParseLine()
    {
        do
        {
            if (!_in.IsAtStatementEnd && !Statement())
            {
                throw _in.SyntaxError;
            }
        }
        while (_in.Take(Colon));
        return _in.Tokens;
    }

    /// <summary>As in the ROM, keywords are tried first, and what fails as one may yet be an assignment: ENDX=1.</summary>
    private bool Statement() => Nested(() =>
        Whole(() => _in.Take(Rem) && _in.TakeRemark())
        || Whole(Print) || Whole(If) || Whole(For) || Whole(Input) || Whole(Dim) || Whole(Graphics)
        || Whole(() => _in.Take(0x59) && List(_in.TakeName, () => _in.Take(0x5A)))
        || Whole(() => _in.Take(0x64) && Expression() && _in.Take(0x65) && Expression())
        || Whole(() => TakeAny(OneArgumentStatements) && Expression())
        || Whole(() => TakeAny(BareStatements))
        || Whole(() => (_in.Take(0x78, 0x79) || _in.Take(0x7B, 0x7C)) && (_in.IsAtString ? StringName() : _in.TakeName()))
        || Whole(() => Range(0x74, 0x75) || Range(0x09, 0x0A) || Range(0x0D, 0x0E) || (_in.Take(0x07) && _in.TakeNumber()))
        || Whole(() => _in.Take(0x5E) && Assignment()) || Whole(Assignment)
        || Whole(_in.TakeRawBytes));

    private bool Print()
    {
        if (!_in.Take(0x61, 0x62, atEnd: 0x63))
        {
            return false;
        }

        do
        {
            if (!_in.IsAtStatementEnd && _in.Next is not (',' or ';') && !(_in.IsAtStringValue ? StringValue() : Expression()))
            {
                return false;
            }
        }
        while (_in.Take(0x45, 0x46, atEnd: 0x47) || _in.Take(0x48, 0x49, atEnd: 0x4A));
        return true;
    }

    private bool If() => _in.Take(0x60) && Expression(before: "THEN")
        && (Whole(() => _in.Take(0x25) && Statement()) || (_in.Take(0x24) && Expression()));

    private bool For() => _in.Take(0x55) && _in.TakeName() && _in.Take(0x56) && Expression(before: "TO")
        && _in.Take(0x57) && Expression(before: "STEP") && (!_in.Take(0x58) || Expression());

    private bool Input()
    {
        bool hasPrompt = Attempt(() => _in.Take(0x53) && _in.TakeLiteral());
        return (hasPrompt || (_in.Take(0x52, 0x54) && Target()))
            && (!_in.Take(0x26, 0x27) || List(Target, () => _in.Take(0x26, 0x27)));
    }

    private bool Dim() => _in.Take(0x4E, 0x4F) && List(
        () => (_in.IsAtString ? StringName() && _in.Take(0x22) : _in.TakeName() && _in.Take(0x34)) && Expression()
            && _in.Take(CloseBracket),
        () => _in.Take(0x43, 0x44));

    // PLOT; HLIN and VLIN, whose comma and AT are the two tokens after their own.
    private bool Graphics() => _in.Take(0x67) ? Expression() && _in.Take(0x68) && Expression()
        : (_in.Take(0x69) || _in.Take(0x6C)) && _in.Tokens[^1] is var keyword
            && Expression() && _in.Take(keyword + 1) && Expression(before: "AT") && _in.Take(keyword + 2) && Expression();

    private bool Range(int keyword, int comma) => Attempt(() => _in.Take(keyword) && List(_in.TakeNumber, () => _in.Take(comma)));

    private bool Assignment() =>
        _in.IsAtString ? Target() && _in.Take(0x70) && StringValue() : Target() && _in.Take(0x71) && Expression();

    private bool Target() => _in.IsAtString ? StringName() && Subscript(0x42) : _in.TakeName() && Subscript(0x2D);

    private bool StringName() => _in.TakeName() && _in.Take(Dollar);

    private bool StringValue() => _in.TakeLiteral()
        || (StringName() && (!_in.Take(0x2A) || (Expression() && (!_in.Take(0x23) || Expression()) && _in.Take(CloseBracket))));

    private bool Subscript(int bracket) => !_in.Take(bracket) || (Expression() && _in.Take(CloseBracket));

    private bool Expression(string? before = null) => Nested(() =>
    {
        (string? outer, _in.StopWord) = (_in.StopWord, before);
        bool isValid = List(Operand, () => TakeAny(BinaryOperators));
        _in.StopWord = outer;
        return isValid;
    });

    private bool Operand()
    {
        // The signs and NOT.
        while (TakeAny([0x35, 0x36, 0x37]))
        {
        }

        return _in.TakeNumber()
            || (_in.Take(0x38) || Attempt(() => TakeAny(Functions) && _in.Take(0x3F)) ? Expression() && _in.Take(CloseBracket)
            : _in.Take(0x3B) || _in.Take(0x3C) ? StringValue() && _in.Take(CloseBracket)
            : _in.Take(0x3D) ? Expression() && _in.Take(0x3E) && Expression() && _in.Take(CloseBracket)
            : _in.IsAtString ? StringValue() && TakeAny([0x39, 0x3A]) && StringValue()
            : Target());
    }

    private static bool List(Func<bool> item, Func<bool> separator)
    {
        while (item())
        {
            if (!separator())
            {
                return true;
            }
        }

        return false;
    }

    private bool TakeAny(ReadOnlySpan<byte> tokens)
    {
        foreach (byte token in tokens)
        {
            if (_in.Take(token))
            {
                return true;
            }
        }

        return false;
    }

    private bool Attempt(Func<bool> rule) => _in.Mark is var mark && (rule() || _in.Rewind(mark));

    private bool Whole(Func<bool> statement) => Attempt(() => statement() && _in.IsAtStatementEnd);

    private bool Nested(Func<bool> rule)
    {
        bool isValid = ++_depth <= DeepestNesting ? rule() : throw new LineException("it is nested too deeply");
        _depth--;
        return isValid;
    }
}
