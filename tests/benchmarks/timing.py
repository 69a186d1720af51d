"""Timing things against each other in one run."""

import statistics
import time


def medians(contenders, *, rounds=30, calls=10):
    """Seconds a call, by name. Rounds take turns, so that a busy machine slows all alike."""
    samples = {name: [] for name in contenders}
    for _ in range(rounds + 1):
        for name, function in contenders.items():
            start = time.perf_counter()
            for _ in range(calls):
                function()
            samples[name].append((time.perf_counter() - start) / calls)
    return {name: statistics.median(times[1:]) for name, times in samples.items()}


def verdict(label, ratio, *, at_least=None, at_most=None):
    """Prints a ratio beside its target, and returns whether it meets it."""
    met = ratio >= at_least if at_least else ratio <= at_most
    target = f"at least {at_least}" if at_least else f"at most {at_most}"
    print(f"{label}: {ratio:.2f} (target: {target}) {'met' if met else 'MISSED'}")
    return met
