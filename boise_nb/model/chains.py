"""Markov chains over partitions: starting them, advancing them, and collecting their draws."""

import threading
from dataclasses import dataclass

import numpy as np

from boise_nb._base.checks import require_memory
from boise_nb._base.parallel import Pool, thread_count
from boise_nb.data.simulate import draw_partition
from boise_nb.errors import InputError, Stopped
from boise_nb.model.efforts import Plan
from boise_nb.model.kernels.chain import MOVES, advance
from boise_nb.model.kernels.state import make_cells, make_state
from boise_nb.model.partitions import column_blocks, leaders_of, log_prior, renumber
from boise_nb.model.prior import BetaPrior

_MOST_TARGETS = 65_535  # the kernels count in 16 bits
_ATTEMPTS, _PARTS = 6, 30  # see Sampler._scout


@dataclass(frozen=True, eq=False)
class Draws:
    """What the chains produced."""

    cluster: np.ndarray  # (chains, draws, targets), numbered by first appearance
    log_posterior: np.ndarray  # (chains, draws), unnormalised
    tally: np.ndarray | None = None  # (chains, draws, moves, 2): tried and accepted

    def followed_by(self, more: "Draws") -> "Draws":
        """These draws and later ones of the same chains."""
        pairs = zip(vars(self).values(), vars(more).values(), strict=True)
        return Draws(*(np.concatenate(pair, axis=1) for pair in pairs))


def nearest_targets(codes: np.ndarray) -> np.ndarray:
    """For each target, itself and then all others by falling Jaccard similarity."""
    m = len(codes)
    both, seen = np.zeros((2, m, m), np.float32)
    for block in column_blocks(m, codes.shape[1]):
        active = (codes[:, block] == 1).astype(np.float32)
        both += active @ active.T
        seen += active @ (codes[:, block] >= 0).astype(np.float32).T
    similarity = both / np.maximum(seen + seen.T - both, 1)
    np.fill_diagonal(similarity, 2)
    return np.argsort(-similarity, axis=1, kind="stable").astype(np.int32)


class Chain:
    """One chain: a partition on each rung of its ladder, and its own random numbers."""

    def __init__(self, plan: Plan, start: np.ndarray, rng: np.random.Generator) -> None:
        self.rng = rng
        self.powers = 1 / np.array(plan.temperatures)
        self.schedule = np.array(plan.moves, np.int64)
        self.leaders = np.tile(start, (len(self.powers), 1))
        self.marginals = np.zeros(self.leaders.shape)
        self.iteration = 0

    @property
    def n_clusters(self) -> int:
        """The number of clusters at temperature 1."""
        return int(np.count_nonzero(self.leaders[0] == np.arange(self.leaders.shape[1])))

    def log_posterior(self, m0: float) -> float:
        """At temperature 1, unnormalised."""
        return float(self.marginals[0].sum() + log_prior(renumber(self.leaders[:1]), m0)[0])


def start_chains(plan: Plan, m: int, m0: float, seed: list[int]) -> list[Chain]:
    """Independent chains at the plan's starts."""
    chains = []
    for number, rng in enumerate(np.random.default_rng(seed).spawn(plan.chains)):
        if plan.start == "seated":
            start = np.full(m, -1, np.int64)
        elif plan.start == "dispersed" and number < 2:
            start = np.arange(m) * number  # one cluster, then singletons
        else:
            start = leaders_of(draw_partition(m, m0, rng))
        chains.append(Chain(plan, start, rng))
    return chains


class Sampler:
    """Advances chains on one screen. Each thread has its own workspace."""

    def __init__(self, codes: np.ndarray, prior: BetaPrior, threads: int | None = None) -> None:
        self.m, self.n = m, n = codes.shape
        if m > _MOST_TARGETS:
            raise InputError(
                f"The screen has {m:,} targets and the limit is {_MOST_TARGETS:,}. "
                "Are targets and compounds the right way round?"
            )
        priors = len(np.unique(prior.alpha0 + 1j * prior.beta0))
        require_memory(
            f"Fitting {m:,} targets x {n:,} compounds",
            28.0 * m * m + 8 * m * (n + 9 * priors) + thread_count(threads) * m * (4 * n + 12 * m),
            "Use fewer targets, compounds or threads.",
        )
        self.codes = codes
        self.set_prior(prior)
        self._neighbours = nearest_targets(codes)
        self._local = threading.local()

    def set_prior(self, prior: BetaPrior) -> None:
        """Use this Beta prior from now on."""
        self._cells = make_cells(self.codes, prior.alpha0, prior.beta0)

    def advance(self, chain: Chain, m0: float, iterations: int) -> np.ndarray:
        """Run a chain on. Returns the moves tried and accepted, (moves, 2)."""
        if not hasattr(self._local, "state"):
            self._local.state = make_state(self.m, self.n)
        tally = np.zeros((len(chain.powers), len(MOVES), 2), np.int64)
        first, chain.iteration = chain.iteration, chain.iteration + iterations
        advance(
            self._cells,
            self._local.state,
            self._neighbours,
            chain.schedule,
            float(np.log(m0)),
            chain.powers,
            chain.leaders,
            chain.marginals,
            first,
            chain.iteration,
            tally,
            chain.rng,
        )
        tally[0, -1] = tally[:, -1].sum(axis=0)  # exchanges count on all rungs, the rest on one
        return tally[0]

    def advance_all(self, chains: list[Chain], m0: float, iterations: int, pool: Pool) -> list:
        """Run all chains on, in pieces short enough to be stopped between."""
        work = len(self._cells.column) * len(chains[0].powers) + 1
        piece = max(1, 2_000_000 // work)
        tallies: list = [0] * len(chains)
        for done in range(0, iterations, piece):
            length = min(piece, iterations - done)
            more = pool.map(lambda chain, k=length: self.advance(chain, m0, k), chains)  # type: ignore[misc]
            tallies = [so_far + new for so_far, new in zip(tallies, more, strict=True)]
        return tallies

    def _scout(self, chains: list[Chain], m0: float, length: int, pool: Pool) -> None:
        """Set out from each chain's start several times, and go on from its best attempt.

        A ladder that settles in a lesser mode can take thousands of iterations to leave it, while
        a fresh one often finds the main mode in hundreds. Chains still learn nothing of each other.
        """
        starts = [chain.leaders.copy() for chain in chains]
        scores, ends = np.zeros((_ATTEMPTS, len(chains))), []
        for attempt in range(_ATTEMPTS):
            for chain, start in zip(chains, starts, strict=True):
                chain.leaders = start.copy()
            for part in range(_PARTS):
                pool.monitor.update((attempt + part / _PARTS) / _ATTEMPTS, "Warming up")
                self.advance_all(chains, m0, length // _PARTS, pool)
                if part >= _PARTS // 2:
                    scores[attempt] += [chain.log_posterior(m0) for chain in chains]
            ends.append([chain.leaders for chain in chains])
        for number, best in enumerate(scores.argmax(axis=0)):
            chains[number].leaders = ends[best][number]

    def _warm_up(self, chains: list[Chain], m0: float, plan: Plan, pool: Pool) -> None:
        length = plan.warmup // (_ATTEMPTS + 2) // _PARTS * _PARTS * (plan.start == "dispersed")
        if length:
            self._scout(chains, m0, length, pool.part(0, _ATTEMPTS * length / plan.warmup))
        for done in range(_ATTEMPTS * length, plan.warmup, stride := max(1, plan.warmup // 50)):
            pool.monitor.update(done / plan.warmup, "Warming up")
            self.advance_all(chains, m0, min(stride, plan.warmup - done), pool)

    def sample(
        self, chains: list[Chain], m0: float, plan: Plan, pool: Pool, partial: bool
    ) -> Draws:
        """Warm up and draw. With ``partial``, an interruption returns the draws made so far."""
        shape = len(chains), plan.draws
        leaders = np.empty((*shape, self.m), np.int32)
        likelihood = np.empty(shape)
        tally = np.empty((*shape, len(MOVES), 2), np.int64)
        total, done = plan.warmup + plan.draws * plan.thin, 0
        self._warm_up(chains, m0, plan, pool.part(0, plan.warmup / total))
        try:
            while done < plan.draws:
                pool.monitor.update((plan.warmup + done * plan.thin) / total, "Sampling")
                tally[:, done] = self.advance_all(chains, m0, plan.thin, pool)
                leaders[:, done] = [chain.leaders[0] for chain in chains]
                likelihood[:, done] = [chain.marginals[0].sum() for chain in chains]
                done += 1
        except (KeyboardInterrupt, Stopped):
            if not partial or done == 0:
                raise
        labels = renumber(leaders[:, :done].reshape(-1, self.m))
        log_posterior = likelihood[:, :done] + log_prior(labels, m0).reshape(-1, done)
        return Draws(labels.reshape(-1, done, self.m), log_posterior, tally[:, :done])
