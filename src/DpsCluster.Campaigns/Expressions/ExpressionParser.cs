namespace DpsCluster.Campaigns;

/// <summary>
/// Parses one expression by recursive descent. From loosest to tightest: or, and, not, comparisons, + −, * / %, a sign, ^.
/// It is ours because NCalc's parser takes about 45 ms to start and reads ^ as an exclusive or, binding looser than *.
/// </summary>
internal sealed class ExpressionParser
{
    private static readonly Sign[] Sums = [new("+", Operator.Add), new("-", Operator.Subtract)];
    private static readonly Sign[] Products =
        [new("*", Operator.Multiply), new("/", Operator.Divide), new("%", Operator.Remainder)];
    private static readonly Sign[] Comparisons =
    [
        new("<", Operator.Less), new("<=", Operator.AtMost), new(">", Operator.Greater), new(">=", Operator.AtLeast),
        new("==", Operator.Equal), new("!=", Operator.Unequal),
    ];

    private readonly ScalarNode _node;
    private readonly IScope _scope;
    private readonly IMeasures? _measures;
    private readonly IColumns? _columns;
    private readonly List<Token> _tokens;
    private int _next, _depth;

    public ExpressionParser(ScalarNode node, IScope scope, IMeasures? measures = null, IColumns? columns = null)
    {
        (_node, _scope, _measures, _columns) = (node, scope, measures, columns);
        _tokens = node.Text.Length <= InputLimits.ExpressionLength
            ? Token.Split(node.Text, Refuse, hasColumns: columns is not null)
            : throw node.Error($"the expression is longer than {InputLimits.ExpressionLength} characters. Shorten it.");
    }

    private Token Next => _tokens[_next];

    /// <summary>The <c>==</c> or <c>!=</c> after the next token, if a third follows it.</summary>
    private Token? EqualitySign =>
        _next + 3 < _tokens.Count && _tokens[_next + 1] is { Kind: TokenKind.Symbol, Text: "==" or "!=" } sign ? sign : null;

    public Expression ParseNumber() => Number(ParseAll());

    public Expression ParseCondition() => Condition(ParseAll());

    private static bool IsCondition(Expression expression) => expression is Operation { Kind: >= Operator.Less };

    private Operation Combine(Operator kind, Expression left, Expression right) => new(kind, left, right, _columns is not null);

    private Operation Equal(Expression left, double right) => Combine(Operator.Equal, left, new Constant(right));

    private Expression ParseAll()
    {
        var expression = ParseOr();
        return Next.Kind == TokenKind.End ? Bounded(expression)
            : Next.Text == "," ? throw Refuse("a comma stands outside a function. Write a fraction as 0.5, with a point.")
            : throw Unexpected("an operator");
    }

    private Expression ParseOr()
    {
        var left = ParseAnd();
        while (Take("or"))
        {
            left = Combine(Operator.Or, Condition(left), Condition(ParseAnd()));
        }

        return left;
    }

    private Expression ParseAnd()
    {
        var left = ParseNot();
        while (Take("and"))
        {
            left = Combine(Operator.And, Condition(left), Condition(ParseNot()));
        }

        return left;
    }

    private Expression ParseNot() =>
        Take("not") ? Equal(Condition(Nested(ParseNot)), 0) : ParseTextTest() ?? ParseLabelTest() ?? ParseComparison();

    /// <summary>A column compared with text in quotes, or with true or false, either way round.</summary>
    private Operation? ParseTextTest()
    {
        if (EqualitySign is not { } sign)
        {
            return null;
        }

        var (named, text) = Next.Kind == TokenKind.Quoted ? (_tokens[_next + 2], Next) : (Next, _tokens[_next + 2]);
        if (!(text.Kind == TokenKind.Quoted || text.Text is "true" or "false") || ColumnOf(named) is not (>= 0 and var column))
        {
            return null;
        }

        _next += 3;
        return Equal(_columns!.Read(new Cell(column, CellUse.Is, text.Text)), sign.Text == "==" ? 1 : 0);
    }

    /// <summary>The rest of <c>contains(path, '/api')</c> or <c>starts_with(path, '/api')</c>.</summary>
    private Operation ParseTextCall(string name)
    {
        int column = ColumnOf(Next);
        if (column < 0 || _tokens[++_next].Text != "," || _tokens[++_next] is not { Kind: TokenKind.Quoted } text)
        {
            throw Refuse($"{name} takes a column and text in quotes. Write {name}(path, '/api').");
        }

        _next++;
        Expect(")");
        return Equal(_columns!.Read(new Cell(column, name == "contains" ? CellUse.Contains : CellUse.StartsWith, text.Text)), 1);
    }

    /// <summary><c>burst == 'single'</c>, either way round and with or without quotes, or two axes of labels compared.</summary>
    private Operation? ParseLabelTest()
    {
        if (EqualitySign is not { } sign)
        {
            return null;
        }

        var (named, other) = AxisOf(Next) >= 0 ? (Next, _tokens[_next + 2]) : (_tokens[_next + 2], Next);
        int axis = AxisOf(named), otherAxis = AxisOf(other);
        if (axis < 0 || _scope.Labels(axis) is not { Count: > 0 } labels || other.Kind == TokenKind.Symbol)
        {
            return null;
        }

        Expression wanted;
        int label = Spelling.IndexOf(other.Text, labels);
        if (other.Kind != TokenKind.Quoted && !_scope.HasOnlyLabels(axis)
            && (label < 0 || otherAxis >= 0 || other.Kind == TokenKind.Number))
        {
            return null;
        }
        else if (label < 0 && otherAxis >= 0 && _scope.Labels(otherAxis) is { Count: > 0 } others)
        {
            var indexes = labels.Index().ToDictionary(pair => pair.Item, pair => pair.Index);
            wanted = new Selection(
                new Coordinate(otherAxis), [.. others.Select(text => new Constant(indexes.GetValueOrDefault(text, -1)))]);
        }
        else
        {
            wanted = label >= 0
                ? new Constant(label)
                : throw Refuse($"{named.Text} has no label {Spelling.Quote(other.Text)}. {Spelling.Suggest(other.Text, labels)}");
        }

        _next += 3;
        return Combine(sign.Text == "==" ? Operator.Equal : Operator.Unequal, new Coordinate(axis), wanted);
    }

    /// <summary>A chain such as <c>0 &lt; x &lt; 1</c> holds if every link does.</summary>
    private Expression ParseComparison()
    {
        Expression left = ParseSum();
        Expression? chain = null;
        while (TakeOneOf(Comparisons) is { } kind)
        {
            var link = Combine(kind, Number(left), left = Number(ParseSum()));
            chain = chain is null ? link : Combine(Operator.And, chain, link);
        }

        return chain ?? left;
    }

    private Expression ParseSum()
    {
        var left = ParseProduct();
        while (TakeOneOf(Sums) is { } kind)
        {
            left = Combine(kind, Number(left), Number(ParseProduct()));
        }

        return left;
    }

    private Expression ParseProduct()
    {
        var left = ParseSigned();
        while (TakeOneOf(Products) is { } kind)
        {
            left = Combine(kind, Number(left), Number(ParseSigned()));
        }

        return left;
    }

    private Expression ParseSigned()
    {
        if (Take("-"))
        {
            return Combine(Operator.Subtract, new Constant(0), Number(Nested(ParseSigned)));
        }

        Take("+");
        var atom = ParseAtom();
        return Take("^") ? Combine(Operator.Power, Number(atom), Number(Nested(ParseSigned))) : atom;
    }

    private Expression ParseAtom()
    {
        if (Take("("))
        {
            var inner = Nested(ParseOr);
            Expect(")");
            return inner;
        }

        if (_columns is not null && Next.Kind == TokenKind.Quoted && Dates.TryRead(Next.Text, out _))
        {
            return _columns.Read(new Cell(0, CellUse.Date, _tokens[_next++].Text));
        }

        var token = Next.Kind is TokenKind.Number or TokenKind.Name ? _tokens[_next++] : throw Unexpected("a number or an axis");
        if (token.Kind == TokenKind.Number)
        {
            return Numerals.TryReadNumberOrTime(token.Text, DecimalMarks.Point, out double value)
                ? new Constant(value)
                : throw Refuse($"{Spelling.Quote(token.Text)} is not a finite number. Write one such as 0.5 or 1e-3.");
        }

        return Take("(") ? ParseCall(token.Text.ToLowerInvariant())
            : ColumnOf(token) is >= 0 and var column ? _columns!.Read(new Cell(column))
            : AxisOf(token) is >= 0 and var axis ? _scope.ValueOf(axis, _node)
            : throw UnknownName(token.Text);
    }

    private Expression ParseCall(string name)
    {
        if (_columns is not null && name is "contains" or "starts_with")
        {
            return ParseTextCall(name);
        }

        if (name == "if")
        {
            var condition = Condition(Nested(ParseOr));
            Expect(",");
            return ParseArguments() is [var then, var otherwise]
                ? new Selection(condition, [otherwise, then])
                : throw Refuse("if takes a condition and two numbers. Write if(x < 1, a, b).");
        }

        if (_measures is not null && (_measures.Names.Contains(name) || Percentile.IsName(name)))
        {
            string? subject = Next.Kind is TokenKind.Symbol or TokenKind.End ? null : _tokens[_next++].Text;
            return _measures.Call(name, subject, Take(")") ? [] : Take(",") ? ParseArguments() : throw Unexpected("')'"), Refuse);
        }

        string[] known = [.. Functions.Names, "if", .. _measures?.Names ?? []];
        return known.Contains(name)
            ? Functions.Call(name, ParseArguments(), Refuse)
            : throw Refuse($"there is no function {Spelling.Quote(name)}. {Spelling.Suggest(name, known)}");
    }

    private List<Expression> ParseArguments()
    {
        List<Expression> arguments = [];
        do
        {
            arguments.Add(Number(Nested(ParseOr)));
        }
        while (Take(","));

        Expect(")");
        return arguments;
    }

    private Expression Nested(Func<Expression> parse)
    {
        var inner = ++_depth <= InputLimits.Nesting
            ? parse()
            : throw Refuse($"nesting goes more than {InputLimits.Nesting} deep. Simplify it.");
        _depth--;
        return Bounded(inner);
    }

    private Expression Bounded(Expression expression) => expression.Steps <= InputLimits.ExpressionSteps
        ? expression
        : throw Refuse($"there are more than {InputLimits.ExpressionSteps} steps, with those of the options used. Simplify it.");

    private int AxisOf(Token token) => token.Kind == TokenKind.Name ? Spelling.IndexOf(token.Text, _scope.AxisNames) : -1;

    private int ColumnOf(Token token) => token.Kind == TokenKind.Name ? _columns?.Find(token.Text, _node) ?? -1 : -1;

    private bool Take(string symbol)
    {
        bool found = Next.Kind == TokenKind.Symbol && Next.Text == symbol;
        _next += found ? 1 : 0;
        return found;
    }

    private Operator? TakeOneOf(Sign[] signs) => Array.Find(signs, sign => Take(sign.Symbol))?.Kind;

    private void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected($"'{symbol}'");
        }
    }

    private Expression Number(Expression expression) =>
        IsCondition(expression)
            ? throw Refuse("a condition stands where a number should. Write if(condition, a, b).")
            : expression;

    private Expression Condition(Expression expression) =>
        IsCondition(expression)
            ? expression
            : throw Refuse("a number stands where a condition should. Compare it, as in load < 1.");

    private InputException UnknownName(string name) =>
        _columns is not null
        ? Refuse(_columns.Unknown(name) + (_tokens[Math.Max(0, _next - 2)].Text is "==" or "!=" ? " Put text in quotes." : ""))
        : _measures is not null && (_measures.Names.Contains(name) || Percentile.IsName(name))
        ? Refuse($"{name} needs an argument. Write {name}('NAME').")
        : Refuse($"{Spelling.Quote(name)} is neither a number nor an axis. "
            + (_scope.AxisNames.Count > 0
                ? Spelling.Suggest(name, _scope.AxisNames)
                : "Write a number: no axis is in reach here."));

    private InputException Unexpected(string wanted) => Refuse(Next.Kind == TokenKind.End
        ? $"the end comes too soon. Add {wanted}."
        : $"{Spelling.Quote(Next.Text)} is out of place. Put {wanted} there.");

    private InputException Refuse(string message) =>
        _node.Error(_tokens?.Count == 2 ? message : $"in {Spelling.Quote(_node.Text)}, {message}");

    private sealed record Sign(string Symbol, Operator Kind);
}
