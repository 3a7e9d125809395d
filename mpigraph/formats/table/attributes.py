"""Which attribute of the edges holds the weights. Attributes go by the names that columns do."""

from mpigraph.formats.listing import Request
from mpigraph.formats.options import WeightUse
from mpigraph.tabular.table import Doubt, Table, some_of
from mpigraph.tabular.weights import named_weights, passed_over, weight_doubt


def choose_weight(examples: dict[str, str], request: Request) -> tuple[str | None, list[str]]:
    """The name, and notes. `examples` has one value of each attribute."""
    names, asked = list(examples), request.options.weight_column
    table = Table(names, [list(examples.values())], noun="attribute")
    if asked is not None:
        found = [name for name in names if name == asked] or [
            it for it in names if it.lower() == str(asked).lower()
        ]
        if not found:
            raise Doubt(f"no edge has the attribute {asked!r}; there are: {some_of(names) or 'none'}")
        return found[0], []
    named = named_weights(table, ())
    named = [it for it in named if names[it].lower() in ("weight", "value")][
        :1
    ] or named  # `value` is GML's word
    if len(named) > 1 and (request.use is WeightUse.ANY or request.use.is_needed):
        raise weight_doubt(table, named)
    used = named if len(named) == 1 else []
    return names[used[0]] if used else None, passed_over(
        table, used, bool(used)
    ) if request.wants_weights else []
