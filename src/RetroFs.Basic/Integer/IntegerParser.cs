namespace RetroFs.Basic.Integer;

/// <summary>Integer BASIC's grammar. It decides which of the tokens of one spelling is meant.</summary>
internal sealed class IntegerParser(IntegerScanner scanner)
{
    // The ROM's own stack gives out long before.
    private const int DeepestNesting = 64;

    private readonly IntegerScanner _in = scanner;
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

    public void ParseLine()
    {
        do
        {
            if (!_in.IsAtStatementEnd && !Statement())
            {
                throw _in.SyntaxError;
            }
        }
        while (_in.Take(Token.Colon));
    }

    /// <summary>As in the ROM, keywords are tried first, and what fails as one may yet be an assignment: ENDX=1.</summary>
    private bool Statement()
    {
        Descend();
        Mark start = _in.Mark;
        bool isValid = (_in.MayBeAtKeyword && KeywordStatement(start)) || Whole(start, Assignment())
            || Whole(start, _in.TakeRawBytes());
        _depth--;
        return isValid;
    }

    private bool KeywordStatement(Mark start) =>
        Whole(start, _in.Take(Token.Rem) && _in.TakeRemark())
        || Whole(start, Print()) || Whole(start, If()) || Whole(start, For()) || Whole(start, Input()) || Whole(start, Dim())
        || Whole(start, Plot()) || Whole(start, Stroke(Token.Hlin)) || Whole(start, Stroke(Token.Vlin)) || Whole(start, Next())
        || Whole(start, _in.Take(Token.Poke) && Expression() && _in.Take(Token.PokeComma) && Expression())
        || Whole(start, TakeAny(OneArgumentStatements) && Expression())
        || Whole(start, TakeAny(BareStatements))
        || Whole(start, Display())
        || Whole(start, Range(Token.ListFrom, Token.ListComma)) || Whole(start, Range(Token.Del, Token.DelComma))
        || Whole(start, Range(Token.Auto, Token.AutoComma)) || Whole(start, _in.Take(Token.RunFrom) && _in.TakeNumber())
        || Whole(start, _in.Take(Token.Let) && Assignment());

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
        && (Whole(_in.Mark, _in.Take(Token.ThenStatement) && Statement()) || (_in.Take(Token.ThenLine) && Expression()));

    private bool For() => _in.Take(Token.For) && _in.TakeName() && _in.Take(Token.ForEqual) && Expression(before: "TO")
        && _in.Take(Token.To) && Expression(before: "STEP") && (!_in.Take(Token.Step) || Expression());

    private bool Input()
    {
        bool hasPrompt = Attempt(_in.Mark, _in.Take(Token.InputPrompt) && _in.TakeLiteral());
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

    private bool Plot() => _in.Take(Token.Plot) && Expression() && _in.Take(Token.PlotComma) && Expression();

    // HLIN and VLIN, whose comma and AT are the two tokens after their own.
    private bool Stroke(int keyword) => _in.Take(keyword)
        && Expression() && _in.Take(keyword + 1) && Expression(before: "AT") && _in.Take(keyword + 2) && Expression();

    private bool Next() => _in.Take(Token.Next) && List(_in.TakeName, () => _in.Take(Token.NextComma));

    private bool Display() => (_in.Take(Token.NodspString, Token.NodspNumber) || _in.Take(Token.DspString, Token.DspNumber))
        && (_in.IsAtString ? StringName() : _in.TakeName());

    private bool Range(int keyword, int comma) => _in.Take(keyword) && Numbers(comma);

    private bool Numbers(int comma) => List(_in.TakeNumber, () => _in.Take(comma));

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

    private bool Expression(string? before = null)
    {
        Descend();
        string? outer = _in.StopWord;
        _in.StopWord = before;
        bool isValid = Operand();
        while (isValid && _in.Next is not (':' or ',' or ')' or '\n') && TakeAny(BinaryOperators))
        {
            isValid = Operand();
        }

        _in.StopWord = outer;
        _depth--;
        return isValid;
    }

    private bool Operand()
    {
        while (!char.IsAsciiDigit(_in.Next) && TakeAny([Token.PlusSign, Token.MinusSign, Token.Not]))
        {
        }

        if (_in.TakeNumber())
        {
            return true;
        }

        if (_in.Take(Token.GroupBracket)
            || (_in.MayBeAtKeyword && Attempt(_in.Mark, TakeAny(Functions) && _in.Take(Token.ArgumentBracket))))
        {
            return Expression() && _in.Take(Token.CloseBracket);
        }

        if (_in.Take(Token.Len) || _in.Take(Token.Asc))
        {
            return StringValue() && _in.Take(Token.CloseBracket);
        }

        if (_in.Take(Token.Scrn))
        {
            return Expression() && _in.Take(Token.ScrnComma) && Expression() && _in.Take(Token.CloseBracket);
        }

        return _in.IsAtString ? StringValue() && TakeAny([Token.StringEqual, Token.StringUnequal]) && StringValue() : Target();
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

    /// <summary>Goes back to where a rule started, unless it matched.</summary>
    private bool Attempt(Mark start, bool isMatched) => isMatched || _in.Rewind(start);

    private bool Whole(Mark start, bool isMatched) => Attempt(start, isMatched && _in.IsAtStatementEnd);

    private void Descend()
    {
        if (++_depth > DeepestNesting)
        {
            throw new LineException("it is nested too deeply");
        }
    }
}
