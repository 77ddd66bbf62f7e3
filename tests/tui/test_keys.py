"""No key or paste silently changes a number: the bytes that terminals send, through to the study."""

import asyncio
import json
from dataclasses import replace

import pytest
from driving import using
from hypothesis import given, settings
from hypothesis import strategies as st
from studies import DAM, RIVER, changed

from ss_tui.session.state import state_folder

ESC, UP, DOWN = "\x1b", "\x1b[A", "\x1b[B"
TO_S1 = DOWN


def pasted(text):
    return f"\x1b[200~{text}\x1b[201~"


@pytest.mark.parametrize(
    ("reads", "s1"),
    [
        (["90", "\x1b[57441;2u", "%\r"], 0.9),
        (["0.", "\x1b[2~", "\x1b[15~", "\x1b[1;5C", "\x1b[98;3u", "\x07", "1\r"], 0.1),
        (["0", "\x1b[57409u", "1\r"], 0.1),
        (["\x1bOp\x1bOn\x1bOq\x1bOM", UP, "\x1bOl"], 0.11),
        (["0.", "\x1b\x7f", "\x1bb", "\x1bw", "1\r"], 0.1),
        (["0.", ESC, "[57441;2u", "1\r"], 0.1),
        (["0.", ESC, "[<35;5;5M", "1\r"], 0.1),
        ([f"0.3{ESC}0.4\r"], 0.4),
        (["\x1b[200~0.7\x1b[2", "01~\r"], 0.7),
    ],
)
async def test_what_means_nothing_leaves_a_cell_open(reads, s1):
    async with using(RIVER, DAM) as user:
        await user.send(TO_S1, *reads)
        assert user.app.workspace.studies == (changed(RIVER, S1=s1), DAM)


async def test_a_split_arrow_is_an_arrow():
    async with using(RIVER, DAM) as user:
        await user.send(TO_S1, ESC, "[B", "0.5\r")
        assert user.app.workspace.studies == (changed(RIVER, S2=0.5), DAM)


@pytest.mark.parametrize(
    ("keys", "shown"), [("r", "Half-width"), ("Nhi", "Notes"), ("+q", "Save your"), ("77", "accept")]
)
async def test_esc_shows_at_once_and_is_taken_back_if_it_began_an_arrow(keys, shown):
    async with using(RIVER) as user:
        await user.send(keys, ESC)
        assert shown not in user.screen
        await user.send("[D")
        assert shown in user.screen
        await user.send(ESC)
        await user.wait(1)
        await user.send("\x1b[D")
        assert shown not in user.screen
        assert "Releases" in user.screen


async def test_alt_closes_and_discards_nothing():
    async with using(RIVER, DAM) as user:
        await user.send(TO_S1, "\x1bw")
        assert "were ignored" in user.screen
        await user.send("\x1b\x1b[3~", "\x1bq", "N", "high flow", "\x1b\x7f", "\x1bb", "\r")
        assert user.app.workspace.studies == (replace(RIVER, notes="high flow"), DAM)


async def test_esc_and_a_key_in_one_read_are_otherwise_two_keys():
    async with using(RIVER, DAM) as user:
        await user.send(f"r{ESC}]?{ESC}900\r")
        assert user.app.workspace.studies == (RIVER, changed(DAM, V1=900))


async def test_a_paste_that_never_ends_is_given_up():
    async with using(RIVER) as user:
        await user.send("\x1b[200~0.9")
        await user.wait(3)
        assert "The paste never ended" in user.screen
        await user.send("q")
        assert user.app.is_leaving


@pytest.mark.parametrize(
    ("reads", "changes", "said"),
    [
        ([DOWN * 2, pasted("0.9\r\r0.5\r")], {"P1": 0.9, "SP": 0.5}, "Filled 2 cells, from P1 to SP."),
        ([pasted("\n0.5")], {"S2": 0.5}, "Filled 1 cell, S2."),
        (["0.", pasted("0.9\n0.8")], {"S1": 0.9, "S2": 0.8}, "Filled 2 cells, from S1 to S2."),
        (
            [pasted("\r\n".join(f"0.{n}" for n in range(51, 63)))],
            {"S1": 0.51, "S2": 0.52},
            'Filled 2 cells, from S1 to S2. 10 did not fit: "0.53", "0.54"',
        ),
        ([pasted("0.9\t0.3\n0.8\t0.4")], {"S1": 0.9, "S2": 0.8}, '2 did not fit: "0.3" and "0.4".'),
        (["0.9\n0.8\r\n0.7\n"], {"S1": 0.9, "S2": 0.8, "P1": 0.7}, "> Seen at site 2"),
        (["we used 0.9"], {}, "looked like pasted words"),
        (["Well, we used\n0.9\n"], {}, "looked like pasted words"),
    ],
)
async def test_a_paste_stays_in_place_and_in_its_block(reads, changes, said):
    async with using(RIVER, DAM) as user:
        await user.send(TO_S1, *reads)
        assert user.app.workspace.studies == (changed(RIVER, **changes), DAM)
        assert said in user.screen


async def test_unmarked_words_land_in_a_text_field_and_no_further():
    async with using(RIVER) as user:
        await user.send("N", "we used 0.9\nwe were wrong\n")
        assert user.app.workspace.studies == (replace(RIVER, notes="we used 0.9"),)


@pytest.mark.parametrize("line_end", ["\r", "\n", "\r\n"])
async def test_pasted_notes_keep_their_paragraphs(line_end):
    notes = "Flows were high.\n\nTags from:\nlot 7"
    async with using(RIVER) as user:
        await user.send("N", pasted(notes.replace("\n", line_end)), "\r", "N", "b", "\r")
        assert user.study.notes == f"{notes}b"
        await user.send("N", pasted("word " * 5000))
        assert "was left out" in user.screen


_KEYS = [*"0159..%+-", "\r", "\r", "\r\n", "\t", "\x7f", UP, DOWN, DOWN, "\x1bOB", "\x1b[C", "\x1b[3~", "]", "u", "j"]
_KEYS += ["\x1b[57409u", "\x1bOr", "\x1b[53;;53u", "Né鮭\r", pasted("0.4"), pasted("0.7\r\n\r\n0.6")]
_HARMLESS = ["", "", "\x1b[57441;2u", "\x1b[57360;129u", "\x1b[2~", "\x1b[15~", "\x1b[I", "\x1b[O", "\x1b[<35;9;9M"]


@settings(max_examples=15)
@given(st.lists(st.tuples(st.sampled_from(_KEYS), st.sampled_from(_HARMLESS)), min_size=12, max_size=25), st.randoms())
def test_however_keys_are_cut_up_the_session_comes_out_the_same(script, generator):
    async def session_after(*reads):
        async with using(RIVER, DAM) as user:
            await user.send(*reads, "\r")
            user.app.recovery.keep(None)
            return user.app.workspace.studies

    data = "".join(key + harmless for key, harmless in script).encode()
    cuts = sorted(generator.sample(range(1, len(data)), len(data) // 2))
    pieces = [data[start:end] for start, end in zip([0, *cuts], [*cuts, len(data)], strict=True)]
    assert asyncio.run(session_after(*pieces)) == asyncio.run(session_after(*(key for key, _ in script)))


async def test_j_and_k_move_except_in_text():
    async with using() as user:
        await user.press("j j k enter j k enter")
        assert user.study.name == "Fish ladder"
        await user.press("R 'jk' enter")
        assert user.study.name == "jk"


def prefer(keys):
    state_folder().mkdir(parents=True)
    (state_folder() / "preferences.json").write_text(json.dumps({"keys": keys}))


async def test_keys_are_remapped_and_the_footer_palette_and_help_follow():
    prefer({"r": "F5", "t": "r", "down": "ctrl+n"})
    async with using(RIVER, size=(100, 80)) as user:
        assert "r how many? f5 curve" in user.screen
        await user.press("ctrl+n ?")
        assert "S1:" in user.screen
        assert "f5 Results" in user.screen
        await user.press("escape : 'results'")
        assert "counts f5" in user.screen
        await user.press("escape r")
        assert "How many?" in user.screen
        await user.press("escape f5")
        assert "Half-width" in user.screen


async def test_a_key_remapped_before_d_was_left_for_data_still_duplicates_and_discards():
    prefer({"d": "f5", "data": "f6"})
    async with using(RIVER) as user:
        await user.press("f5 : 'duplicate'")
        assert len(user.app.workspace.tabs) == 2
        assert "Duplicate the study f5" in user.screen
        for key in ("d", "f6"):
            await user.press(f"escape {key}")
            assert "last season's data" in user.screen
        await user.press("escape q f5")
        assert user.app.is_leaving


@pytest.mark.parametrize(
    ("screen", "old", "new"), [("t", "d", "s"), ("t", "c", "m"), ("g", "d", "l"), ("r", "c", "m"), ("", "c", "c")]
)
async def test_a_remapped_key_follows_its_command_on_each_screen(screen, old, new):
    prefer({old: "f5"})
    seen = []
    for key in ("", "f5", new):
        async with using(replace(DAM, target={"se": 0.02, "standard": 0.95})) as user:
            await user.press(f"{screen} {key}")
            user.app.recovery.keep(None)
            seen.append(user.screen)
    assert seen[0] != seen[1] == seen[2]


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"r": "5"}, "cannot stand for r"),
        ({"run": "x"}, "not one of our keys"),
        ({"r": "z", "t": "z"}, "two jobs"),
        ([1], "table"),
    ],
)
async def test_a_bad_remapping_is_explained(keys, said):
    prefer(keys)
    async with using(RIVER) as user:
        assert said in user.screen
