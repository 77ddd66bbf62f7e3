"""Which of a file's sites are used, in what order, and which are merged, as the user arranges them."""

from ss_tui.errors import InputError
from ss_tui.histories.choices import Sites
from ss_tui.histories.doubts import SiteOffer


class SiteChoice:
    """Each action takes the name of a site, and acts on it and any that are merged with it."""

    def __init__(self, offer: SiteOffer, sites: Sites, fixed_release: bool = False) -> None:
        self.used = [list(together) for together in sites]
        self._offer, self._fixed_release = offer, fixed_release
        self._dropped = set(offer.doubtful)
        self._whole_arrays = {
            array: members
            for array, members in offer.arrays.items()
            if all(self.position(member) is None for member in members)
        }

    @property
    def animals(self) -> dict[str, int]:
        """Seen at every site of the file, in river order as far as we know it. An array is one until it is split."""
        hidden = {member for members in self._whole_arrays.values() for member in members}
        hidden |= set(self._offer.arrays) - set(self._whole_arrays)
        return {site: count for site, count in self._offer.animals.items() if site not in hidden}

    @property
    def sites(self) -> Sites:
        return tuple(map(tuple, self.used))

    @property
    def unused(self) -> list[str]:
        """The busiest first."""
        used = {site for together in self.used for site in together}
        animals = self.animals
        return sorted((site for site in animals if site not in used), key=lambda site: -animals[site])

    def seen_at(self, site: str) -> int:
        return self._offer.animals.get(site, 0)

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
        if self.used[position] == [site] and site in self._whole_arrays:
            self.used[position] = list(self._whole_arrays.pop(site))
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
        return list(self._offer.animals).index(site)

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
