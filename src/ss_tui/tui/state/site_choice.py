"""Which of a file's sites are used, in what order, and which are merged, as the user arranges them."""

from collections.abc import Mapping

from ss_tui.errors import InputError
from ss_tui.histories.choices import Sites


class SiteChoice:
    """Each action takes the name of a site, and acts on it and any that are merged with it."""

    def __init__(self, animals: Mapping[str, int], sites: Sites, fixed_release: bool = False) -> None:
        self.animals = animals
        """Seen at every site of the file, in river order as far as we know it."""
        self.used = [list(together) for together in sites]
        self._fixed_release = fixed_release
        self._dropped: set[str] = set()

    @property
    def sites(self) -> Sites:
        return tuple(map(tuple, self.used))

    @property
    def unused(self) -> list[str]:
        """The busiest first."""
        used = {site for together in self.used for site in together}
        return sorted((site for site in self.animals if site not in used), key=lambda site: -self.animals[site])

    def position(self, site: str) -> int | None:
        return next((i for i, together in enumerate(self.used) if site in together), None)

    def toggle(self, site: str) -> None:
        """Leaves it out, or puts it back where the river has it."""
        if self.position(site) is not None:
            self._dropped |= set(self.used.pop(self._movable(site)))
            return
        self._dropped.discard(site)
        above = [i for i, together in enumerate(self.used) if self._rank(together[0]) < self._rank(site)]
        self.used.insert(max(above, default=-1) + 1, [site])

    def move(self, site: str, distance: int) -> None:
        old = self._movable(site)
        new = max(1 if self._fixed_release else 0, min(old + distance, len(self.used) - 1))
        self.used.insert(new, self.used.pop(old))

    def merge_with_above(self, site: str) -> None:
        if self.position(site) is None:
            self.toggle(site)
        position = self._in_use(site)
        if position == 0:
            raise InputError("The first site has none above it.")
        self.used[position - 1] += self.used.pop(position)

    def split(self, site: str) -> None:
        position = self._in_use(site)
        if len(self.used[position]) == 1:
            raise InputError(f"{site} is one site, and cannot be split.")
        self.used[position : position + 1] = [[name] for name in self.used[position]]

    def pool_later(self, site: str) -> None:
        """All the sites below become one, with the sparse ones that we had left out and the user has not."""
        position = self._in_use(site)
        rank = max(map(self._rank, self.used[position]))
        later = [name for together in self.used[position + 1 :] for name in together]
        later += [name for name in self.unused if self._rank(name) > rank and name not in self._dropped]
        if not later:
            raise InputError("There are no later sites to pool.")
        self.used[position + 1 :] = [later]

    def _rank(self, site: str) -> int:
        return list(self.animals).index(site)

    def _in_use(self, site: str) -> int:
        position = self.position(site)
        if position is None:
            raise InputError(f"{site} is not used. Press space to use it.")
        return position

    def _movable(self, site: str) -> int:
        position = self._in_use(site)
        if self._fixed_release and position == 0:
            raise InputError("The release stays first.")
        return position
