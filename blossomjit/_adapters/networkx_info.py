"""What NetworkX reads about this backend on every ``import networkx``. It imports nothing."""


def get_info() -> dict[str, object]:
    note = {"additional_docs": "Exact for integer and float weights of any size."}
    return {
        "backend_name": "blossomjit",
        "project": "blossomjit",
        "package": "blossomjit",
        "short_summary": "Compiled, exact weighted matching.",
        "functions": {"max_weight_matching": dict(note), "min_weight_matching": dict(note)},
    }
