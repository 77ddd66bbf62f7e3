"""The grammar of ss-tui fit."""

from argparse import ArgumentParser


def add_fit_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="histories, or one or more files or a folder of sightings; `example` tries ours")
    add("assignments", nargs="*", default=[], metavar="NAME=VALUE", help="the design's settings, doses, class values")
    add("--sites", metavar="A,B+C,...", help="the sites to use, in river order; + merges, as does a last *")
    add("--by", metavar="COLUMN", help="split the animals into the groups of this column")
    add("--pool", action="store_true", help="make the file's groups one")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--design", metavar="D", help="add this design's own estimates and tests")
    add("--order", metavar="G1,G2,...", help="the groups, in the order of the design's releases")
    add("--save", metavar="SESSION", help="add a study with these estimates to a session, new or existing")

    add = parser.add_argument_group("with a row for each sighting").add_argument
    add("--tags", metavar="FILE", help="the list of animals released, without which those never seen are missing")
    add("--id", metavar="COLUMN", help="the column of tags")
    add("--where", metavar="COLUMN", help="the column of sites")
    add("--when", metavar="COLUMN", help="the column of occasions, in place of sites")
    add("--every", choices=("year", "month", "week", "day"), type=str.lower, help="what makes dates one occasion")

    add = parser.add_argument_group("with a row for each animal or history").add_argument
    add("--groups", metavar="N", type=int, help="how many columns after a history are counts")
    add("--release", choices=("first", "implied"), type=str.lower, help="the first column, or one before it")
    add("--above-one", choices=("seen", "removed"), type=str.lower, help="what a code above 1 in a table means")
