"""Why a fit cannot be had, in the user's labels and with the ways out."""

from __future__ import annotations

import numpy as np

from dihypergraph._errors import (
    ConvergenceError,
    DiHypergraphError,
    InfeasibleError,
    count,
    show_some,
)
from dihypergraph._types import Array, Kind
from dihypergraph.algorithms._components import is_core
from dihypergraph.core._edge_table import Table
from dihypergraph.core._storage import HEAD, TAIL
from dihypergraph.fitting._certificate import ProofError
from dihypergraph.fitting._monitor import StalledError
from dihypergraph.fitting._problem import Goal
from dihypergraph.model._contexts import Contexts
from dihypergraph.model._layers import first_group
from dihypergraph.model.dangling._jump import Restart
from dihypergraph.model.dangling._registry import RULES
from dihypergraph.walks._fit import Fit
from dihypergraph.walks._options import FitOptions, Options

_CORE = "H.strongly_connected_core()"
_JUMPS = "teleport=0.15"


def check_shapes(table: Table, kind: Kind, options: Options) -> None:
    """Refuse hyperedges of a shape that this walk cannot use."""
    if kind == "merge" and (row := first_group(table, HEAD)) is not None:
        raise DiHypergraphError(
            f"merge_merw needs one node in every head, but hyperedge {table.describe(row)} has "
            f"{len(table.heads[row])}. Use H.merw for any shapes, H.reverse() to swap tails and "
            "heads, or H.select(head_size=1) to keep the hyperedges that fit."
        )
    needs = (
        "broadcast_merw" if kind == "broadcast" else not options.self_loops and "self_loops=False"
    )
    if needs and options.pivot == "all" and (row := first_group(table, TAIL)) is not None:
        raise DiHypergraphError(
            f"{needs} needs one node in every tail, but hyperedge {table.describe(row)} has "
            f"{len(table.tails[row])}. Give pivot='any', so that any one member fires it. Or use "
            "H.merw for tails that fire together, H.reverse() to swap tails and heads, or "
            "H.select(tail_size=1) to keep the hyperedges that fit."
        )


def check_structure(contexts: Contexts, options: FitOptions) -> None:
    """Refuse a fit that needs more hyperedges than there are."""
    if options.teleport:
        return
    if options.p is None:
        refuse_dangling(
            contexts, f"p=None needs a strongly connected hypergraph, or {_JUMPS}. Give that or p"
        )
        require_strongly_connected(contexts, "p=None", f"Give {_JUMPS}")
    elif not options.solver.allows_dangling:
        remedy = f"method={options.method!r} has no dangling rule: drop it, and give {_JUMPS}"
        refuse_dangling(contexts, remedy)
    elif options.rule.refuses:
        refuse_dangling(contexts)
    if options.relax is not None and contexts.is_linear and not contexts.dangling_counts:
        require_strongly_connected(contexts, "relax", f"Give {_JUMPS} in its place")


def refuse_dangling(contexts: Contexts, remedy: str | None = None) -> None:
    """Raise if some tail has no hyperedge."""
    if not contexts.dangling_counts:
        return
    table = contexts.moves.table
    r, number = next(iter(contexts.dangling_counts.items()))
    if r == 1:
        nodes = table.labels(np.flatnonzero(contexts.node_contexts < 0))
        fault = f"No hyperedge leaves {count(number, 'node')}: {show_some(nodes)}."
    else:
        tails = [tuple(table.labels(tail)) for tail in next(contexts.dangling_tails(r))[:3]]
        nodes = list(dict.fromkeys(node for tail in tails for node in tail))
        amount = f"{number:,}" if number < 10**15 else "most"
        fault = (
            f"No hyperedge leaves {amount} of the tails of size {r}, such as {show_some(tails)}."
        )
    *names, last = (
        repr(name)
        for name, rule in RULES.items()
        if not (rule.refuses or (rule.needs_larger_tails and contexts.is_linear))
    )
    rules = f"{', '.join(names)} or {last}"
    remedy = (
        remedy or f"Let the walk jump with {_JUMPS}, say what such tails do with dangling={rules}"
    )
    raise InfeasibleError(f"{fault} {remedy}, or use {_CORE}.", nodes)


def require_strongly_connected(contexts: Contexts, option: str, remedy: str) -> None:
    """Raise unless each node can reach every other. All nodes have a hyperedge."""
    labels = _strong_components(contexts)
    if np.ptp(labels):
        outside = contexts.moves.table.labels(
            np.flatnonzero(labels != np.bincount(labels).argmax())
        )
        raise DiHypergraphError(
            f"{option} needs a strongly connected hypergraph, but the hyperedges that can fire "
            f"leave {count(len(outside), 'node')} outside its largest component: "
            f"{show_some(outside)}. {remedy}, or fit {_CORE} without any "
            "hyperedges of weight 0."
        )


def _strong_components(contexts: Contexts) -> Array:
    """The component of each node, where each has a hyperedge and tails are single."""
    from scipy.sparse.csgraph import connected_components

    links = contexts.laws(np.ones(len(contexts.heads))).unfolded()
    return connected_components(links, connection="strong")[1][: contexts.n]


def infeasible(proof: ProofError, goal: Goal, options: FitOptions) -> InfeasibleError:
    """Put a proof into words."""
    contexts = goal.reference.rule.contexts
    table = contexts.moves.table
    nodes, p = table.labels(proof.nodes), goal.p
    excess = proof.excess * np.exp(goal.demand.log_unit)
    if proof.is_set:
        rest = np.flatnonzero(proof.u == 0)
        share = p[proof.nodes].sum()
        fault = _compare(nodes, "can receive at most", max(share - excess, 0), share, excess)
        if len(rest) < len(nodes):
            share = p[rest].sum()
            fault += " Put the other way, " + _compare(
                table.labels(rest), "must receive at least", share + excess, share, excess
            )
    else:
        fault = (
            f"no choice of hyperedges brings enough to {count(len(nodes), 'node')} "
            f"({show_some(nodes)}) and those near them."
        )
    clashes = {f"dangling={options.dangling!r}": not options.rule.allows_teleport}
    clashes["objective='kernel'"] = options.objective == "kernel" and options.kind != "merge"
    clashes[f"method={options.method!r}"] = "teleport" in options.solver.refuses
    dropped = " and ".join(name for name, clash in clashes.items() if clash)
    ways = [f"{_JUMPS}{dropped and f', without {dropped},'} adds fitted jumps, which reach every p"]
    complete = contexts.is_linear and not contexts.dangling_counts
    connected = complete and not np.ptp(_strong_components(contexts))
    if options.source is None and (connected or not complete):
        ways.append("relax=0.1 fits a walk whose stationary distribution is near p")
    if options.source is None and connected and options.kind == "broadcast":
        ways.append("p=None lets the hypergraph choose p")
    if not connected and not is_core(table):
        ways.append(f"{_CORE} drops the nodes that cannot be reached or left")
    if contexts.dangling_counts and options.rule is not Restart:
        ways.append("dangling='restart' fits where the tails without a hyperedge go")
    certificate = proof.u if proof.certificate is None else proof.certificate
    return InfeasibleError(
        f"p is out of reach: {fault} The proof is in this error's .certificate, and the nodes are "
        "in .nodes. Ways out:" + "".join(f"\n  - {way}" for way in ways),
        nodes,
        dict(zip(table.nodes, certificate.tolist(), strict=True)),
    )


def _compare(nodes: list[object], verb: str, limit: float, share: float, gap: float) -> str:
    who, them = (f"node {show_some(nodes)}", "it")
    if len(nodes) > 1:
        who, them = f"{len(nodes):,} nodes ({show_some(nodes)})", "them"
    if f"{limit:.3g}" == f"{share:.3g}":
        return f"{who} {verb} an amount that misses the {share:.3g} of p by {gap:.3g}."
    return f"{who} {verb} {limit:.3g}, but p gives {them} {share:.3g}."


def unconverged(stall: StalledError, history: list[float], options: FitOptions) -> ConvergenceError:
    """Say how a fit stopped, and what to try."""
    fit = Fit(
        method=options.method,
        objective=options.objective,
        history=np.array(history),
        divergence=None,
        potentials=stall.theta,
        relax=options.relax,
    )
    advice = options.solver.advice
    if options.p is not None and "relax" not in options.solver.refuses:
        advice += (
            " Or give a larger teleport."
            if options.teleport
            else " Or give a larger relax."
            if options.relax
            else f" Or give {_JUMPS}."
        )
    return ConvergenceError(
        f"The fit stopped after {count(fit.iterations, 'iteration')} because {stall}: the residual "
        f"is {fit.residual:.2g}, and tol is {options.tol:g}. {advice}",
        fit,
    )
