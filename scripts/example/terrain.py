"""Synthetic hill country: noise, worn into valleys by the streams that drain it."""
import heapq
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

Cells = NDArray[np.float64]
STEPS = [(dy, dx) for dy in (-1, 0, 1) for dx in (-1, 0, 1) if dy or dx]


def noise(random: np.random.Generator, shape: tuple[int, ...], smoothness: float) -> Cells:
    """Fractal noise with a mean of 0 and a deviation of 1."""
    frequency = np.hypot(np.fft.fftfreq(shape[0], 1.0)[:, None], np.fft.rfftfreq(shape[1], 1.0))
    spectrum = np.fft.rfft2(random.normal(size=shape)) / (frequency + 0.006) ** smoothness
    field = np.fft.irfft2(spectrum, shape)
    return np.asarray((field - field.mean()) / field.std())


def blurred(cells: Cells) -> Cells:
    padded = np.pad(cells, 1, mode="edge")
    rows = (padded[:-2] + 2 * padded[1:-1] + padded[2:]) / 4
    return np.asarray((rows[:, :-2] + 2 * rows[:, 1:-1] + rows[:, 2:]) / 4)


def neighbours(cell: int, shape: tuple[int, ...]) -> Iterator[tuple[int, float]]:
    """The cells round one, by flat index, each with its distance."""
    y, x = divmod(cell, shape[1])
    for dy, dx in STEPS:
        if 0 <= y + dy < shape[0] and 0 <= x + dx < shape[1]:
            yield cell + dy * shape[1] + dx, 2 ** 0.5 if dy and dx else 1.0


class Drainage:
    """Where each cell's water goes, found by flooding inward from the edges."""

    def __init__(self, heights: Cells) -> None:
        rows, columns = heights.shape
        level = heights.ravel().tolist()
        edge = np.pad(np.zeros((rows - 2, columns - 2), bool), 1, constant_values=True)
        queue = sorted((level[cell], cell) for cell in np.flatnonzero(edge).tolist())
        self.receiver: list[int] = np.where(edge.ravel(), np.arange(edge.size), -1).tolist()
        self.order: list[int] = []  # downstream cells first
        offsets = [dy * columns + dx for dy, dx in STEPS]
        while queue:
            _, cell = heapq.heappop(queue)
            self.order.append(cell)
            for offset in offsets:
                # A step off one side lands on the other's edge, which has its receiver already.
                if 0 <= cell + offset < edge.size and self.receiver[cell + offset] < 0:
                    self.receiver[cell + offset] = cell
                    heapq.heappush(queue, (level[cell + offset], cell + offset))
        self.area = [1] * edge.size
        for cell in reversed(self.order):
            if self.receiver[cell] != cell:
                self.area[self.receiver[cell]] += self.area[cell]

    def streams(self, least_area: int) -> Iterator[list[int]]:
        """Each reach between a source, a confluence and the edge."""
        wet = [cell for cell in self.order if self.area[cell] >= least_area]
        inflows = np.bincount([self.receiver[cell] for cell in wet], minlength=len(self.area))
        for head in wet:
            if inflows[head] != 1 and self.receiver[head] != head:
                reach = [head, self.receiver[head]]
                while inflows[reach[-1]] == 1 and self.receiver[reach[-1]] != reach[-1]:
                    reach.append(self.receiver[reach[-1]])
                yield reach


def eroded(heights: Cells, rounds: int) -> tuple[Cells, Drainage]:
    """Lets each stream cut down toward the next cell, the faster the more it drains."""
    for _ in range(rounds):
        drainage = Drainage(heights)
        level = heights.ravel().tolist()
        for cell in drainage.order:
            below = level[drainage.receiver[cell]]
            power = 0.075 * drainage.area[cell] ** 0.5
            level[cell] = max((level[cell] + power * below) / (1 + power), below + 0.2)
        cut = np.reshape(level, heights.shape)
        heights = 0.7 * cut + 0.3 * blurred(cut)
    return heights, drainage


def gentlest_path(heights: Cells, start: int, end: int) -> list[int]:
    """A way between two cells that shuns steep steps, as a road does."""
    level = heights.ravel().tolist()
    came_from: dict[int, int] = {}
    queue = [(0.0, start, start)]
    while end not in came_from:
        cost, cell, previous = heapq.heappop(queue)
        if cell not in came_from:
            came_from[cell] = previous
            for other, distance in neighbours(cell, heights.shape):
                if other not in came_from:
                    climb = (level[other] - level[cell]) / distance
                    heapq.heappush(queue, (cost + distance * (1 + climb ** 2 / 20), other, cell))
    path = [end]
    while path[-1] != start:
        path.append(came_from[path[-1]])
    return path
