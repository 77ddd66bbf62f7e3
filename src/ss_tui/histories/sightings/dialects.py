"""The programs and databases whose columns we know. To add one, add its names."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ss_tui.histories.site_names import plain_name
from ss_tui.histories.table import header_names

Names = tuple[str, ...]
"""That one column may have, the best first."""


class Dialect(NamedTuple):
    name: str
    tag: Names = ()
    site: Names = ()
    time: Names = ()
    spare_site: Names = ()
    """For the rows that have no site."""
    event: Names = ()
    """Mark, Recovery and so on."""
    stage: Names = ()
    """A for an adult."""
    release_site: Names = ()
    release_time: Names = ()
    is_pit: bool = False
    """Its sites are PTAGIS codes, each a whole site, perhaps with " - Name" after it. Barging does not show."""
    lists_every_tag: bool = False
    """An animal that was never seen has a row with no site."""

    def heads(self, names: Collection[str]) -> bool:
        tag, site, time, event = (
            any(plain_name(name) in names for name in column)
            for column in (self.tag, self.site + self.spare_site, self.time, self.event)
        )
        return tag + site + event >= 2 if self.event else tag and site and time


def _ptagis(*stems: str) -> Names:
    """Its query builder adds a word for the form of the value."""
    return tuple(f"{stem}{form}" for stem in stems for form in (" Value", " Code", "", " MMDDYYYY"))


_PIT_TAG = ("Tag Code", "Tag")
_PIT_RELEASE_SITE = _ptagis("Release Site Code", "Release Site Name", "Release Site")
_PIT_RELEASE_TIME = _ptagis("Release Date Time", "Release Date")

GENERIC = Dialect("a row for each sighting")
DIALECTS = (
    Dialect(
        "PTAGIS tag history",
        _PIT_TAG,
        (*_ptagis("Event Site Code"), "Event Site Name", "Event Site"),
        _ptagis("Event Date Time", "Event Date", "Event Time"),
        event=("Event Type Name", "Event Type"),
        release_site=(*_ptagis("Event Release Site Code"), "Event Release Site Name", *_PIT_RELEASE_SITE),
        release_time=_ptagis("Event Release Date Time", "Event Release Date"),
        is_pit=True,
    ),
    Dialect(
        "PTAGIS interrogation",
        _PIT_TAG,
        ("Site Name", *_ptagis("Site Code"), "Site"),
        _ptagis("Obs Time", "First Time", "Obs Date", "First Obs Date"),
        release_site=_PIT_RELEASE_SITE,
        release_time=_PIT_RELEASE_TIME,
        is_pit=True,
    ),
    Dialect(
        "DART file for TribPit",
        ("TagID",),
        ("ObsSite",),
        ("ObsDateLast",),
        stage=("ObsStage",),
        release_site=("RelSite",),
        release_time=("RelVTime",),
        is_pit=True,
        lists_every_tag=True,
    ),
    Dialect("Innovasea VUE", ("Transmitter",), ("Station Name",), ("Date and Time (UTC)",), spare_site=("Receiver",)),
    Dialect(
        "GLATOS detections",
        ("animal_id",),
        ("glatos_array",),
        ("detection_timestamp_utc",),
        release_site=("release_location",),
        release_time=("utc_release_date_time",),
    ),
    Dialect("OTN detections", ("catalogNumber",), ("station",), ("dateCollectedUTC", "datecollected")),
    Dialect("actel detections", ("Signal",), ("Receiver",), ("Timestamp",)),
    Dialect("TagPro events", ("tag_code",), ("node_code",), ("first_datetime",)),
)

LIST_TAG = tuple(name for dialect in DIALECTS for name in dialect.tag)
LIST_RELEASE_SITE = (*_PIT_RELEASE_SITE, "release_location", "RelSite", "release_station")
LIST_RELEASE_TIME = (*_PIT_RELEASE_TIME, "utc_release_date_time", "RelVTime", "release_time", "released", "rel_date")


def dialect_of(header: Sequence[str]) -> Dialect | None:
    names = set(header_names(header))
    return next((dialect for dialect in DIALECTS if dialect.heads(names)), None)
