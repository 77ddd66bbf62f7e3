"""What a column's name says that it holds."""

import re

from ss_tui.histories.site_names import plain_name

_ANIMAL = "fish|animal|individual|indiv|ind|bird|turtle|specimen"
_MARK = "(pit|acoustic|radio|floy|ear|hex|dec)?tag|pit|band|ring|transmitter|collar|transponder"
_NUMBER = "id|code|no|nr|num|number|#"
_TAG = re.compile(rf"({_ANIMAL})?({_MARK})({_NUMBER})?|({_ANIMAL}|mark)({_NUMBER})|individual|indiv")
_MAYBE_TAG = re.compile(rf"{_NUMBER}|animal|ind")
_TRAITS = (
    "sex|male|female|age|adult|juvenile|juv|mature|gravid|breeding|breeder|bred|pregnant|lactating|"
    "group|lot|rep|replicate|treat|treated|treatment|control|dose|hatchery|wild|origin|"
    "clip|clipped|adclip|adipose|cwt|vaccinated|injured|injury|descaled|infected|diseased|"
    "transported|transport|barged|translocated|harvested|shed|lost|loss|"
    "dead|died|death|alive|mort|mortality|survived|fate|removed|censored|censor|recovered|"
    "recapture|recaptured|recap|new|detected|"
    "total|sum|timesseen|index|row|x|flag|valid|use|birth|born"
)
_FILLER = "is|was|has|ever|any|fin|ad|tag|fish|status|flag|yn|yes|no|date|value|[?/]|\\(.*\\)"
_TRAIT = re.compile(rf"({_FILLER})*({_TRAITS})({_FILLER}|{_TRAITS})*")
_RELEASE = re.compile(r"(date)?(rel|release|released|mark|marked|marking|tagged|tagging)(date|time)*")
_GROUP = re.compile(r"(release|tag|treatment)?(group|grp|treatment|lot|batch|cohort|origin|species|population|pop)")
_PLACE = re.compile(r".*(site|station|location|receiver|reader|array|antenna|node|place|river|colony)(name|code|id)?")
_OCCASION = re.compile(r"(capture|sampling|sample|trap|survey)?(year|yr|period|sample|occasion|session|visit)(no|id)?")
_PART_OF_YEAR = re.compile(r"(capture|sampling|sample)?(month|mo|mon|week|day|dy|season|night)")
_TIME = re.compile(r".*(date|time).*")


def is_tag_name(name: str) -> bool:
    return is_surely_tag_name(name) or bool(_MAYBE_TAG.fullmatch(plain_name(name)))


def is_surely_tag_name(name: str) -> bool:
    return bool(_TAG.fullmatch(plain_name(name)))


def is_trait_name(name: str) -> bool:
    """Something about an animal, such as fin_clip, and not a place, such as Hatchery Weir."""
    return len(name) <= 30 and bool(_TRAIT.fullmatch(plain_name(name)))


def is_release_name(name: str) -> bool:
    return bool(_RELEASE.fullmatch(plain_name(name)))


def is_group_name(name: str) -> bool:
    return bool(_GROUP.fullmatch(plain_name(name)))


def is_place_name(name: str) -> bool:
    return bool(_PLACE.fullmatch(plain_name(name)))


def is_occasion_name(name: str) -> bool:
    return bool(_OCCASION.fullmatch(plain_name(name)))


def is_part_of_year_name(name: str) -> bool:
    return bool(_PART_OF_YEAR.fullmatch(plain_name(name)))


def is_time_name(name: str) -> bool:
    return bool(_TIME.fullmatch(plain_name(name)))
