"""Times work, and prints each figure beside its target."""

import time
from collections.abc import Callable


def best_times(
    *contenders: Callable[[], object],
    rounds: int = 5,
    clock: Callable[[], float] = time.perf_counter,
) -> list[float]:
    """The shortest time of each, taken in turn so that a busy moment hits all alike."""
    best = [float("inf")] * len(contenders)
    for _ in range(rounds):
        for index, work in enumerate(contenders):
            started = clock()
            work()
            best[index] = min(best[index], clock() - started)
    return best


def show(what: str, measured: str, target: str = "", met: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "MISSED"}[met if met is None else bool(met)]
    print(f"{what:<62} {measured:<34} {target:<18} {verdict}".rstrip(), flush=True)


def show_ratio(what: str, ours: float, peer: float, at_least: float) -> None:
    measured = f"{peer / ours:.1f}× ({ours * 1e3:.3g} ms, {peer * 1e3:.4g} ms)"
    show(what, measured, f"{at_least:g}×", peer / ours >= at_least)
