"""From COBRApy's metabolic models."""

import cobra
import networkx as nx
import pytest

import dihypergraph as dh


def test_bounds_give_a_reaction_its_direction():
    a, b = cobra.Metabolite("a"), cobra.Metabolite("b")
    model, bounds = cobra.Model(), {"on": (0, 1), "back": (-1, 0), "both": (-1, 1), "off": (0, 0)}
    for name, (low, high) in bounds.items():
        model.add_reactions([reaction := cobra.Reaction(name, lower_bound=low, upper_bound=high)])
        reaction.add_metabolites({a: -0.5, b: 2})
    H = dh.from_cobra(model)
    found = {key: (*H.tail(key), *H.head(key), H.edges[key]["weight"]) for key in H.edges}
    assert found == {
        "on": ("a", "b", 1),
        "back": ("b", "a", 1),
        "both": ("a", "b", 1),
        "both_reverse": ("b", "a", 1),
        "off": ("a", "b", 0),
    }
    assert [own["weight"] for *_, own in H.incidences("back")] == [2, 0.5]


def test_the_textbook_model():
    model = cobra.io.load_model("textbook")
    H = dh.from_cobra(model)
    assert list(H) == [metabolite.id for metabolite in model.metabolites]
    assert len(H.edges) == len(model.reactions) + sum(r.reversibility for r in model.reactions)
    for reaction in model.reactions:
        signs = {"tail": -1, "head": 1}
        found = {v: signs[side] * own["weight"] for v, side, own in H.incidences(reaction.id)}
        assert found == {m.id: amount for m, amount in reaction.metabolites.items()}


def test_a_reaction_that_is_knocked_out_does_not_fire():
    model = cobra.Model()
    a, b = map(cobra.Metabolite, "ab")
    model.add_reactions([reaction := cobra.Reaction("r")])
    reaction.add_metabolites({a: -1, b: 1})
    assert dh.from_cobra(model).b_reachable("a") == {"a", "b"}
    reaction.knock_out()
    H = dh.from_cobra(model)
    assert (H.b_reachable("a"), H.f_reachable("b")) == ({"a"}, {"b"})
    for weight in ("weight", None):
        with pytest.raises(nx.NetworkXNoPath):
            H.shortest_b_hyperpath("a", "b", weight)
    assert dh.DiHypergraph([("a", "b", {"weight": 0})]).shortest_b_hyperpath("a", "b").cost == 0
