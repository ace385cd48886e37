"""The optional progress bar."""

from typing import Any, Self


class Progress:
    """A tqdm bar that counts towards ``total``, or nothing at all if it is not ``shown``."""

    def __init__(self, shown: bool, total: int, unit: str = "pairs") -> None:
        self._bar: Any = None
        if shown:
            from tqdm.auto import tqdm

            self._bar = tqdm(total=total, unit=f" {unit}", desc="blossomjit")

    def report(self, count: int) -> None:
        if self._bar is not None:
            self._bar.update(int(count) - self._bar.n)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._bar is not None:
            if error_type is None:
                self._bar.total = self._bar.n  # the optimum may be smaller than the bound
            self._bar.close()
