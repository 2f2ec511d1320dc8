"""Rasters of 10 m cells as SciPy's graphs, and plain algorithms on them."""
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

MOVES = [(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1) if x or y]


def graph_of(costs, price=lambda ground, *_: ground, heights=None, size=(10, 10), moves=MOVES):
    """Steps cost price(ground, run, rise). One cell beside a diagonal must be passable."""
    costs = np.where(np.isnan(costs), np.inf, costs).astype(float)
    heights = np.zeros(costs.shape) if heights is None else heights.astype(float)
    index = np.arange(costs.size).reshape(costs.shape)

    def shifted(values, x, y):
        return np.pad(values, 1, constant_values=np.inf)[1 + y:, 1 + x:][
            :costs.shape[0], :costs.shape[1]]

    weights, starts, stops = [], [], []
    for x, y in moves:
        run = np.hypot(x * size[0], y * size[1])
        ground = (costs + shifted(costs, x, y)) * run / 2
        with np.errstate(invalid="ignore"):
            steps = price(ground, run, shifted(heights, x, y) - heights)
            usable = np.isfinite(
                steps + ground + np.minimum(shifted(costs, x, 0), shifted(costs, 0, y)))
        weights.append(steps[usable] + 1e-300)  # SciPy takes 0 for no edge
        starts.append(index[usable])
        stops.append(index[usable] + y * costs.shape[1] + x)
    return sparse.csr_matrix((np.concatenate(weights), (np.concatenate(starts),
                                                        np.concatenate(stops))), (costs.size,) * 2)


def cost_distance(graph, shape, start):
    return csgraph.dijkstra(graph, indices=start[1] * shape[1] + start[0]).reshape(shape)


def dreyfus_wagner(graph, places):
    """The cost of the cheapest tree. A place is a list of nodes, joined for nothing."""
    graph = graph.tolil()
    for first, *others in places:
        for other in others:
            graph[first, other] = graph[other, first] = 1e-300
    apart = csgraph.dijkstra(graph.tocsr())
    root, *rest = (place[0] for place in places)
    best = {1 << number: apart[:, node] for number, node in enumerate(rest)}
    for subset in range(1, 1 << len(rest)):
        if subset not in best:
            forks = np.min([best[part] + best[subset ^ part] for part in range(1, subset)
                            if part & subset == part], axis=0)
            best[subset] = (apart + forks).min(axis=1)
    return best[(1 << len(rest)) - 1][root]
