"""How to read a diagram, for one who has not seen the program."""

from ss_tui.model.diagram import Diagram


def diagram_key(diagram: Diagram) -> str:
    marks = {stop.mark for stop in diagram.stops}
    entries = {
        "A line is a group of animals, read from left to right.": True,
        "A dot is where it starts.": True,
        "A box is a place or time at which animals are seen.": marks & {"site", "main site"},
        "A ring is a catch.": "net" in marks,
        "A grey bar is a dam.": "dam" in marks,
        "A dashed line is dead animals.": any(lane.dead for lane in diagram.lanes),
        "Figures are the planning values under “Inputs”: on a line, for that stretch, and below, for that point.": True,
    }
    return " ".join(entry for entry, is_drawn in entries.items() if is_drawn)
