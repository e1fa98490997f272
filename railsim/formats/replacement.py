"""Putting several files in the place of others, so that old and new never lie side by side."""

import os
from collections.abc import Iterable, Sequence
from contextlib import ExitStack, suppress
from itertools import count
from pathlib import Path

from railsim.model.drafts import drafting


class Replacement(ExitStack):
    """Its drafts are cleared away when it is left."""

    def __init__(self) -> None:
        super().__init__()
        self._drafts: dict[Path, Path] = {}
        self._numbers = count()

    def drafts_in(self, folder: Path) -> Path:
        if folder not in self._drafts:
            folder.mkdir(parents=True, exist_ok=True)
            self._drafts[folder] = self.enter_context(drafting(folder))
        return self._drafts[folder]

    def draft_of(self, file: Path) -> Path:
        """A free name on the same disk as this file, and under the same permissions."""
        return self.drafts_in(file.parent) / str(next(self._numbers))

    def move_in(self, moves: Sequence[tuple[Path, Path]], stale: Iterable[Path] = ()) -> None:
        """Rename each draft to its file, in order, once the old and the `stale` files have gone.

        The last file is the first to go, so it is there only if all are. The first file is never
        missing. If an old file cannot go, as when Windows has it open, the others come back.
        """
        old = [file for _, file in reversed(moves[1:]) if os.path.lexists(file)]
        aside = [(file, self.draft_of(file)) for file in (*old, *stale)]
        try:
            for file, draft in aside:
                file.replace(draft)
            for draft, file in moves:
                draft.replace(file)
        except BaseException:
            has_begun = bool(moves) and not moves[0][0].exists()
            with suppress(OSError):
                for draft, file in moves if has_begun else [pair[::-1] for pair in aside[::-1]]:
                    if os.path.lexists(draft):
                        draft.replace(file)
            raise
