namespace RetroFs.Basic.Integer;

/// <summary>Integer BASIC's grammar. It decides which of the tokens of one spelling is meant.</summary>
internal sealed class IntegerParser(string text)
{
    // The ROM's own stack gives out long before.
    private const int DeepestNesting = 64;

    private readonly IntegerScanner _in = new(text);
    private int _depth;

    // From + to ^, in an order that has >= before >, and <= and <> before <.
    private static ReadOnlySpan<byte> BinaryOperators =>
        [0x12, 0x13, 0x14, 0x15, 0x16, 0x17, 0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1D, 0x1E, 0x1F, 0x20];

    private static ReadOnlySpan<byte> Functions => [Token.Peek, Token.Rnd, Token.Sgn, Token.Abs, Token.Pdl];

    // The second row are commands, which programs have poked in.
    private static ReadOnlySpan<byte> BareStatements =>
    [
        Token.Text, Token.Gr, Token.End, Token.Return, Token.Pop, Token.Notrace, Token.Trace,
        Token.Load, Token.Save, Token.Con, Token.Run, Token.New, Token.Clr, Token.Man, Token.List,
    ];

    private static ReadOnlySpan<byte> OneArgumentStatements =>
        [Token.Call, Token.Tab, Token.Gosub, Token.Goto, Token.Color, Token.Vtab, Token.Pr, Token.In, Token.Himem, Token.Lomem];

    public List<byte> ParseLine()
    {
        do
        {
            if (!_in.IsAtStatementEnd && !Statement())
            {
                throw _in.SyntaxError;
            }
        }
        while (_in.Take(Token.Colon));
        return _in.Tokens;
    }

    /// <summary>As in the ROM, keywords are tried first, and what fails as one may yet be an assignment: ENDX=1.</summary>
    private bool Statement() => Nested(() =>
        Whole(() => _in.Take(Token.Rem) && _in.TakeRemark())
        || Whole(Print) || Whole(If) || Whole(For) || Whole(Input) || Whole(Dim) || Whole(Graphics)
        || Whole(() => _in.Take(Token.Next) && List(_in.TakeName, () => _in.Take(Token.NextComma)))
        || Whole(() => _in.Take(Token.Poke) && Expression() && _in.Take(Token.PokeComma) && Expression())
        || Whole(() => TakeAny(OneArgumentStatements) && Expression())
        || Whole(() => TakeAny(BareStatements))
        || Whole(() => (_in.Take(Token.NodspString, Token.NodspNumber) || _in.Take(Token.DspString, Token.DspNumber))
            && (_in.IsAtString ? StringName() : _in.TakeName()))
        || Whole(() => Range(Token.ListFrom, Token.ListComma) || Range(Token.Del, Token.DelComma)
            || Range(Token.Auto, Token.AutoComma) || (_in.Take(Token.RunFrom) && _in.TakeNumber()))
        || Whole(() => _in.Take(Token.Let) && Assignment()) || Whole(Assignment)
        || Whole(_in.TakeRawBytes));

    private bool Print()
    {
        if (!_in.Take(Token.PrintString, Token.PrintNumber, atEnd: Token.PrintAlone))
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
        while (_in.Take(Token.SemicolonString, Token.SemicolonNumber, atEnd: Token.SemicolonLast)
            || _in.Take(Token.CommaString, Token.CommaNumber, atEnd: Token.CommaLast));
        return true;
    }

    private bool If() => _in.Take(Token.If) && Expression(before: "THEN")
        && (Whole(() => _in.Take(Token.ThenStatement) && Statement()) || (_in.Take(Token.ThenLine) && Expression()));

    private bool For() => _in.Take(Token.For) && _in.TakeName() && _in.Take(Token.ForEqual) && Expression(before: "TO")
        && _in.Take(Token.To) && Expression(before: "STEP") && (!_in.Take(Token.Step) || Expression());

    private bool Input()
    {
        bool hasPrompt = Attempt(() => _in.Take(Token.InputPrompt) && _in.TakeLiteral());
        return (hasPrompt || (_in.Take(Token.InputString, Token.InputNumber) && Target()))
            && (!_in.Take(Token.InputCommaString, Token.InputCommaNumber)
                || List(Target, () => _in.Take(Token.InputCommaString, Token.InputCommaNumber)));
    }

    private bool Dim() => _in.Take(Token.DimString, Token.DimNumber) && List(
        () => (_in.IsAtString
                ? StringName() && _in.Take(Token.StringDimBracket)
                : _in.TakeName() && _in.Take(Token.NumberDimBracket))
            && Expression() && _in.Take(Token.CloseBracket),
        () => _in.Take(Token.DimCommaString, Token.DimCommaNumber));

    // PLOT; HLIN and VLIN, whose comma and AT are the two tokens after their own.
    private bool Graphics() => _in.Take(Token.Plot) ? Expression() && _in.Take(Token.PlotComma) && Expression()
        : (_in.Take(Token.Hlin) || _in.Take(Token.Vlin)) && _in.Tokens[^1] is var keyword
            && Expression() && _in.Take(keyword + 1) && Expression(before: "AT") && _in.Take(keyword + 2) && Expression();

    private bool Range(int keyword, int comma) => Attempt(() => _in.Take(keyword) && List(_in.TakeNumber, () => _in.Take(comma)));

    private bool Assignment() => _in.IsAtString
        ? Target() && _in.Take(Token.AssignString) && StringValue()
        : Target() && _in.Take(Token.AssignNumber) && Expression();

    private bool Target() => _in.IsAtString
        ? StringName() && Subscript(Token.StringTargetBracket)
        : _in.TakeName() && Subscript(Token.SubscriptBracket);

    private bool StringName() => _in.TakeName() && _in.Take(Token.Dollar);

    private bool StringValue() => _in.TakeLiteral()
        || (StringName() && (!_in.Take(Token.SubstringBracket)
            || (Expression() && (!_in.Take(Token.SubstringComma) || Expression()) && _in.Take(Token.CloseBracket))));

    private bool Subscript(int bracket) => !_in.Take(bracket) || (Expression() && _in.Take(Token.CloseBracket));

    private bool Expression(string? before = null) => Nested(() =>
    {
        (string? outer, _in.StopWord) = (_in.StopWord, before);
        bool isValid = List(Operand, () => TakeAny(BinaryOperators));
        _in.StopWord = outer;
        return isValid;
    });

    private bool Operand()
    {
        while (TakeAny([Token.PlusSign, Token.MinusSign, Token.Not]))
        {
        }

        return _in.TakeNumber()
            || (_in.Take(Token.GroupBracket) || Attempt(() => TakeAny(Functions) && _in.Take(Token.ArgumentBracket))
                ? Expression() && _in.Take(Token.CloseBracket)
            : _in.Take(Token.Len) || _in.Take(Token.Asc) ? StringValue() && _in.Take(Token.CloseBracket)
            : _in.Take(Token.Scrn) ? Expression() && _in.Take(Token.ScrnComma) && Expression() && _in.Take(Token.CloseBracket)
            : _in.IsAtString ? StringValue() && TakeAny([Token.StringEqual, Token.StringUnequal]) && StringValue()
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
