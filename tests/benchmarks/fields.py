"""Flows in the fields that infer them: voters, computer networks, transit, migration and roads."""

import os
from itertools import pairwise, product
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import dihypergraph as dh
from tests.benchmarks.flows import has_data, overlap_row
from tests.benchmarks.measure import benchmark
from tests.traffic import Traffic, overlap

PRIORS = None, 0.1, 0.01, 0.001
BY_PRIOR = "no learning, `prior=0.1`, `prior=0.01`, `prior=0.001`"
FIRST_CROSSING = 39  # Anaheim's lower nodes are zones, where a route may only begin or end


def table(name):
    return pd.read_csv(Path(os.environ["DIHYPERGRAPH_DATA"], name))


def by_prior(H, *counts, **options):
    return [H.infer_flows(*counts, **options, learn=bool(prior), prior=prior) for prior in PRIORS]


def by_period(case, **options):
    found = by_prior(case.H, *case.totals(), **options)
    return [overlap(case.by_period(flows), case.truth) for flows in found]


def district(votes, truth):
    """Each polling station is a period. A party and a candidate can both be called "Other"."""
    votes = votes.assign(node=votes.side + " " + votes.option)
    sides = [
        votes[votes.side == side].pivot(index="unit", columns="node", values="votes")
        for side in ("party", "candidate")
    ]
    pairs = list(product(*(side.columns for side in sides)))
    truth = truth.set_index(["party " + truth.party, "candidate " + truth.candidate]).flow
    found = by_prior(dh.DiHypergraph(pairs), *sides)
    return [overlap(flows, truth.reindex(pairs, fill_value=0)) for flows in found]


@benchmark
def voters():
    if has_data():
        truths = table("nz-votes-2017/truth.csv").groupby("district")
        districts = table("nz-votes-2017/votes.csv").groupby("district")
        found = np.mean([district(own, truths.get_group(at)) for at, own in districts], axis=0)
        name = f"voters, mean of {len(districts)} districts"
        yield overlap_row(name, found, [0.634, 0.738, 0.890, 0.935], BY_PRIOR)


@benchmark
def computer_network():
    if has_data():
        truth, routing = table("cmu-network/flows.csv"), table("cmu-network/routing.csv").to_numpy()
        H = dh.DiHypergraph(tuple(pair.split(">")) for pair in truth.columns)
        links = routing[2 * len(H) :]  # the rows before them are the nodes' totals
        loads = [frozenset(np.flatnonzero(link).tolist()) for link in links]
        found = by_period(
            Traffic(H, truth), known=pd.DataFrame(truth.to_numpy() @ links.T, columns=loads)
        )
        yield overlap_row("CMU's network", found, [0.724, 0.806, 0.873, 0.907], BY_PRIOR)


@benchmark
def transit():
    if has_data():
        trips = table("bart.csv").set_index(["o", "d"])
        found = by_period(Traffic(dh.DiHypergraph(list(trips.index)), trips.T))
        yield overlap_row("BART, by month", found, [0.720, 0.713, 0.670, 0.500], BY_PRIOR)


@benchmark
def migration():
    if has_data():
        moves = table("korea-migration.csv").query("year == 2020 and orig != dest")
        far = np.log(moves.dist_pw / moves.dist_pw.min())
        H = dh.DiHypergraph(zip(moves.orig, moves.dest, ({"far": own} for own in far), strict=True))
        totals = moves.groupby("orig").flow.sum(), moves.groupby("dest").flow.sum()
        plain, gravity = (
            H.infer_flows(*totals),
            H.infer_flows(*totals, sums={"far": far @ moves.flow}),
        )
        found = [overlap(flows, moves.flow) for flows in (plain, gravity)]
        yield overlap_row("moves in Korea, 2020", found, [0.719, 0.856], "totals, with `sums`")
        assert abs(gravity.effects["far"] + 0.855) <= 0.005
        yield f"| moves in Korea, 2020 | {gravity.effects['far']:.3f} | effect of log distance |"


def shortest_routes(links, origin, slack=1e-9):
    """For each zone, its cost from ``origin``, and each route there as a list of roads."""
    usable = links[(links.a >= FIRST_CROSSING) | (links.a == origin)]
    G = nx.from_pandas_edgelist(usable, "a", "b", "cost", nx.DiGraph)
    cost = nx.single_source_dijkstra_path_length(G, origin, weight="cost")
    tight = nx.DiGraph(
        (a, b)
        for a, b, own in G.edges(data="cost")
        if a in cost and cost[a] + own <= cost[b] + slack
    )
    return {
        zone: (
            cost[zone],
            [list(pairwise(path)) for path in nx.all_simple_paths(tight, origin, zone)],
        )
        for zone in range(1, FIRST_CROSSING)
        if zone != origin
    }


@benchmark
def roads():
    if not has_data():
        return
    links, trips = table("anaheim/links.csv"), table("anaheim/trips.csv")
    sent, received = (trips.groupby(side).flow.sum().to_dict() for side in "od")
    routes = {origin: shortest_routes(links, origin) for origin in sent}
    pairs, H = dh.DiHypergraph(), dh.DiHypergraph()
    for trip, (origin, destination) in enumerate(zip(trips.o, trips.d, strict=True)):
        cost, own = routes[origin][destination]
        pairs.add_edge(origin, destination, cost=cost)
        for route in own:
            H.add_edge([origin], [destination, *route], weight=1 / len(own), trip=trip)
    spent = np.dot([cost for _, cost in pairs.edges(data="cost")], trips.flow)
    volumes = links.set_index(["a", "b"]).volume.items()
    counters = {road: volume for road, volume in volumes if road in H}
    by_route = H.infer_flows(sent, received | counters)
    found = [
        pairs.infer_flows(sent, received),
        pairs.infer_flows(sent, received, sums={"cost": spent}),
        np.bincount([trip for _, trip in H.edges(data="trip")], np.asarray(by_route)),
    ]
    found = [overlap(flows, trips.flow) for flows in found]
    columns = "totals, with the cost in `sums`, with counters"
    yield overlap_row("trips in Anaheim", found, [0.886, 0.893, 0.920], columns)
