using DpsCluster.Queueing;

namespace DpsCluster.Campaigns;

/// <summary>Reads size laws and batch laws by the forms in <see cref="LawRegister"/>.</summary>
internal sealed class LawReader(ValueReader values, InputFiles files)
{
    private readonly TabulatedReader _tables = new(values, files);

    public Template<SizeLaw> Size(Node node) => Read(node, "size law", LawRegister.Sizes, "{law: exponential, mean: 1}");

    public Template<SizeLaw> Gaps(Node node) => Read(node, "law of gaps", LawRegister.Gaps, "{law: erlang, phases: 3}");

    public Template<BatchLaw> Batch(Node node) => Read(node, "batch law", LawRegister.Batches, "{law: geometric, mean: 4}");

    private Template<T> Read<T>(Node node, string kind, LawForm<T>[] forms, string example)
        where T : class => values.Select(node, kind, option =>
        {
            if (option is not MapNode map)
            {
                string[] labelled = [.. values.Axes.Where(axis => axis.Axis.IsLabelled).Select(axis => axis.Axis.Name)];
                string hint = option is ScalarNode word && labelled.Length > 0 ? $" {Spelling.Suggest(word.Text, labelled)}" : "";
                throw option.Error(
                    $"{option.Description} is not a {kind}. Write one such as {example}, or name a labelled axis.{hint}");
            }

            string[] laws = [.. forms.Select(form => form.Law).Distinct()];
            var name = map.Find("law")
                ?? new Section(map, $"a {kind}", ["law", .. forms.SelectMany(form => form.AllKeys).Distinct()])
                    .Require("law", laws[0]);
            return name is ScalarNode given && Spelling.IndexOf(given.Text, laws) >= 0
                ? ReadAs(name)
                : values.Select(name, $"{kind} at {map.Place}", ReadAs);

            Template<T> ReadAs(Node law)
            {
                string chosen = laws[law.AsChoice(kind, laws)];
                return ReadForm(map, Array.FindAll(forms, form => form.Law == chosen));
            }
        });

    private Template<T> ReadForm<T>(MapNode map, LawForm<T>[] forms)
        where T : class
    {
        string title = $"the {forms[0].Law} law";
        var section = new Section(map, title, ["law", .. forms.SelectMany(form => form.AllKeys).Distinct()]);
        string[] given = [.. section.Given.Where(key => key != "law")];
        var form = Array.Find(forms, form => form.Keys.All(given.Contains) && given.All(form.AllKeys.Contains))
            ?? throw map.Error(
                $"{title} is given {(given.Length == 0 ? "no parameter" : string.Join(" and ", given))}. "
                + $"Give it {string.Join("; or ", forms.Select(f => f.Usage).Where(keys => keys != ""))}.");

        if (form.Create is not { } create)
        {
            return (Template<T>)(object)_tables.Read(section, isCdf: form.Law == "cdf");
        }

        ulong axes = 0;
        object[] parameters = [.. form.Keys.Select(ReadParameter)];
        return values.Make(map, axes, coordinates => create(new LawArguments(form.Keys, parameters, coordinates)));

        object ReadParameter(string key)
        {
            var node = section[key]!;
            switch (key)
            {
                case "probabilities" or "means" or "initial" or "sizes":
                    return Noted(values.Numbers(node));
                case "generator":
                    return Noted(values.Rows(node));
                default:
                    var number = values.Number(node);
                    axes |= number.Axes;
                    return number;
            }
        }

        Template<TPart> Noted<TPart>(Template<TPart> part)
            where TPart : class
        {
            axes |= part.Axes;
            return part;
        }
    }
}
