"""Printing Markdown tables, and checking that solvers agree."""


def header(*names):
    row(*names)
    row(*["---"] * len(names))


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def duration(seconds):
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}".replace("1e+03", "1000")


def speedup(ours, theirs):
    """Return how many times faster we are, given that both found the same optimum."""
    if ours.optimum != theirs.optimum:
        raise SystemExit(f"the optima differ: {ours.optimum} and {theirs.optimum}")
    return theirs.seconds / ours.seconds


def comparison(ours, theirs):
    return duration(ours.seconds), duration(theirs.seconds), f"{speedup(ours, theirs):.1f}"
