"""From a rule's name to the rule."""

from __future__ import annotations

from dihypergraph.model._contexts import Contexts
from dihypergraph.model.dangling._backoff import Backoff
from dihypergraph.model.dangling._jump import Restart, Target
from dihypergraph.model.dangling._rule import Rule
from dihypergraph.model.dangling._stay import Stay

# Under "error" a dangling tail is refused beforehand, unless the walk teleports: then it jumps.
RULES: dict[str, type[Rule]] = {
    "error": Restart,
    "restart": Restart,
    "target": Target,
    "stay": Stay,
    "backoff": Backoff,
}


def make_rule(name: str, contexts: Contexts) -> Rule:
    """The rule for these contexts. Where no tail dangles, every name gives the same."""
    return RULES[name].of(contexts) if contexts.dangling_counts else Rule(contexts)
