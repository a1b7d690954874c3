"""From a rule's name to the rule."""

from __future__ import annotations

from dihypergraph.model._contexts import Contexts
from dihypergraph.model.dangling._backoff import Backoff
from dihypergraph.model.dangling._jump import Refuse, Restart, Target
from dihypergraph.model.dangling._rule import Rule
from dihypergraph.model.dangling._stay import Stay

RULES = {rule.name: rule for rule in (Refuse, Restart, Target, Stay, Backoff)}


def make_rule(rule: type[Rule], contexts: Contexts) -> Rule:
    """The rule for these contexts. Where no tail dangles, all rules are the same."""
    return rule.of(contexts) if contexts.dangling_counts else Rule(contexts)
