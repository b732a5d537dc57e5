import statistics
import time
import tracemalloc


def side_by_side(*works, rounds=15):
    """Each work's median time. They take turns, so that a busy machine slows all alike."""
    times = [[] for _ in works]
    for _ in range(rounds + 1):
        for work, taken in zip(works, times, strict=True):
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def peak_memory(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def slower(ours, theirs):
    return f"{ours / theirs:.2f}× the time ({ours * 1e3:.1f} ms against {theirs * 1e3:.1f} ms)"


def faster(ours, theirs):
    return f"{theirs / ours:.1f}× as fast ({ours * 1e3:.1f} ms against {theirs * 1e3:.1f} ms)"


def timed(name, work, target, rounds=3):
    return name, f"{side_by_side(work, rounds=rounds)[0]:.3f} s, {peak_memory(work) / 1e6:.0f} MB allocated", target
