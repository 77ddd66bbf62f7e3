"""Bytes to keys, with a clock of our own."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ss_tui.tui.terminal.keyboard import Keyboard, Paste, Report, Typing


def decoded(*reads, pause=0.5, **options):
    """Keys by name, with alt+ for one that an Esc came with. Pastes and reports stay as they are."""
    keyboard, inputs = Keyboard(**options), []
    for i, data in enumerate(reads):
        inputs += keyboard.tick(i * pause) + keyboard.feed(
            data if isinstance(data, bytes) else data.encode(), i * pause
        )
    flat = []
    for received in inputs + keyboard.tick(1000):
        if isinstance(received, Typing):
            flat += [f"esc+{key}" if with_escape else key for key, with_escape in received.keystrokes]
        elif isinstance(received, Paste | Report):
            flat.append(received)
    return flat


@pytest.mark.parametrize(
    ("sent", "keys"),
    [
        ("\x1b[A\x1bOB\x1b[1;129C\x1b[57417u", "up down right left"),
        ("\x1b[3~\x1b[1;5D\x1b[Z\x1b[9;2u\x1b[[A\x1bOP\x1b[12~", "delete ctrl+left shift+tab shift+tab f1 f1 f2"),
        ("\x1b[57441;2u\x1b[57358;65u\x1b[57360;129u\x1b[57442;5u\x1b[I\x1b[O\x1b[E\x1b[99;99z\0", ""),
        (
            "\x1b[57399u\x1b[57409u\x1b[57400;129;49u\x1b[57413u\x1b[57411u\x1b[57416u\x1b[57414;129u",
            "0 . 1 + * , enter",
        ),
        ("\x1bOp\x1bOn\x1bOy\x1bOl\x1bOk\x1bOm\x1bOM", "0 . 9 + + - enter"),
        ("\x1bOR\x1bOS\x1bOv\x1bOR\x1bOS\x1bOQ\x1bOP", "f3 f4 6 * - /"),
        ("\x1b[53;2;37u\x1b[53:37;2u\x1b[53;2u\x1b[114;2u\x1b[114;65u\x1b[53;65u", "% % R R 5"),
        ("\x1b[115;5u\x1b[115;133u\x13\x1b[119;3u\x1b[27u\x1b[32;;32u", "ctrl+s ctrl+s ctrl+s alt+w escape space"),
        ("\x1b[97;1:1u\x1b[97;1:3u\x1b[9999999999u\x1b[97;;9999999999u", "a"),
        ("1\n2\r\n3\r\r\n\n", "1 enter 2 enter 3 enter enter enter"),
        ("\x1bw\x1b\x7f\x1b\x1b[A\x1b\x1b]", "esc+w esc+backspace esc+up escape esc+]"),
        ("\x1b[r\x1b[.5\r", "esc+[ r esc+[ . 5 enter"),
        ("\x1b[", "esc+["),
        ("\x1b", "escape"),
        (b"\xe8\xc3\xa9\xe9x", "è é é x"),
    ],
)
def test_keys_in_each_terminals_encoding(sent, keys):
    assert decoded(sent) == keys.split()


def test_putty_is_known_by_name_too():
    assert decoded("\x1bOS", putty_keypad=True) == ["-"]


@pytest.mark.parametrize(
    ("sent", "expected"),
    [
        ("\x1b[B", "down"),
        ("\x1bOB", "down"),
        ("\x1b[57409;129;46u", "."),
        ("\r\n", "enter"),
        ("鮭", "鮭"),
        ("\x1b[<0;12;7M", Report("\x1b[<0;12;7M")),
        ("\x1b[?2026;2$y", Report("\x1b[?2026;2$y")),
        ("\x1b[200~0.9\r\x1b[Bq\x1b[201~", Paste("0.9\r\x1b[Bq")),
    ],
)
def test_an_event_that_is_split_anywhere_is_still_one(sent, expected):
    data = sent.encode()
    for cut in range(1, len(data)):
        assert decoded(data[:cut], data[cut:] + b"x") == [expected, "x"]
    assert decoded(*(bytes([byte]) for byte in data)) == [expected]


def test_a_key_that_follows_esc_in_a_later_read_is_not_alt():
    assert decoded("\x1b", "w", pause=0.1) == ["escape", "w"]
    assert decoded("\x1b", "[B", pause=1) == ["escape", "[", "B"]


def test_a_paste_that_never_ends_is_given_up_and_its_late_tail_is_not_typed():
    given_up = Paste("", is_whole=False)
    assert decoded("\x1b[200~0.9", "q", pause=3) == [given_up, "q"]
    assert decoded("\x1b[200~0.9", "5\rw\x1b[201~q", pause=3) == [given_up, "q"]
    assert decoded("\x1b[200~", *"q" * 40)[:2] == [given_up, "q"]


@given(st.lists(st.sampled_from([*"\x1b\x1b[[O<?;:$0129~uMAt\r\xe9", "200~", "201~"]), max_size=30))
def test_no_garbage_leaves_the_keyboard_deaf(garbage):
    assert decoded("".join(garbage), "q", pause=20)[-1] == "q"
