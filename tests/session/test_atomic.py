import errno
import os
import resource
import struct
from pathlib import Path
from unittest.mock import Mock

import pytest

from ss_tui import InputError
from ss_tui.session.atomic import write_file

FILE = Path("plan.toml")
ACCESS_LIST = "system.posix_acl_access"
NOBODY = 0xFFFFFFFF
# Linux's own layout: a version, then a tag, rights and an id for the owner, user 1234, the group, the mask and others.
SHARED_WITH_ONE = struct.pack("<I", 2) + b"".join(
    struct.pack("<HHI", *entry)
    for entry in [(1, 6, NOBODY), (2, 6, 1234), (4, 0, NOBODY), (16, 6, NOBODY), (32, 0, NOBODY)]
)


@pytest.fixture(autouse=True)
def old_file(own_surroundings):
    FILE.write_bytes(b"the old and longer text")


def refusal(code):
    def refuse(*arguments):
        raise OSError(code, os.strerror(code))

    return refuse


def set_or_skip(path, name, value):
    try:
        os.setxattr(path, name, value)
    except (OSError, AttributeError):
        pytest.skip("This file system has no access lists")


def test_a_plain_file_is_replaced_in_one_step():
    with FILE.open("rb") as reader:
        write_file(FILE, b"new")
        assert reader.read() == b"the old and longer text"
    assert FILE.read_bytes() == b"new"


def test_hard_links_are_kept():
    os.link(FILE, "twin.toml")
    write_file(FILE, b"new")
    assert Path("twin.toml").read_bytes() == b"new"
    assert sorted(os.listdir()) == ["plan.toml", "twin.toml"]


@pytest.mark.skipif(os.geteuid() != 0, reason="Only root can give a file away")
def test_the_owner_is_kept():
    os.chown(FILE, 1234, 4321)
    write_file(FILE, b"new")
    assert (FILE.stat().st_uid, FILE.stat().st_gid) == (1234, 4321)


def test_the_access_list_is_kept():
    set_or_skip(FILE, ACCESS_LIST, SHARED_WITH_ONE)
    write_file(FILE, b"new")
    assert os.getxattr(FILE, ACCESS_LIST) == SHARED_WITH_ONE


def test_a_folders_access_list_is_not_gained():
    set_or_skip(".", "system.posix_acl_default", SHARED_WITH_ONE)
    write_file(FILE, b"new")
    assert ACCESS_LIST not in os.listxattr(FILE)


@pytest.mark.parametrize(("step", "code"), [("chown", errno.EPERM), ("replace", errno.EBUSY)])
def test_a_file_that_cannot_be_replaced_is_written_in_place(monkeypatch, step, code):
    monkeypatch.setattr(os, step, refusal(code))
    before = FILE.stat().st_ino
    write_file(FILE, b"new")
    assert (FILE.read_bytes(), FILE.stat().st_ino, os.listdir()) == (b"new", before, ["plan.toml"])


@pytest.fixture(params=["hard-linked", "a colleague's"])
def irreplaceable(request, monkeypatch):
    if request.param == "hard-linked":
        os.link(FILE, "../twin.toml")
    else:
        monkeypatch.setattr(os, "chown", refusal(errno.EPERM))


def assert_nothing_changed():
    assert (FILE.read_bytes(), os.listdir()) == (b"the old and longer text", ["plan.toml"])


def test_the_file_is_whole_when_the_copy_took_the_last_room(irreplaceable, monkeypatch):
    """A limit on a file's size stops a write part of the way through, as a full disk does."""
    sync, limits = os.fsync, resource.getrlimit(resource.RLIMIT_FSIZE)

    def sync_and_fill(descriptor):
        sync(descriptor)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))

    monkeypatch.setattr(os, "fsync", sync_and_fill)
    try:
        with pytest.raises(InputError, match="file size limit"):
            write_file(FILE, b"new " * 5000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert_nothing_changed()


@pytest.mark.parametrize(("data", "syncs"), [(b"new", 0), (b"new", 1), (b"new " * 50, 1), (b"new " * 50, 2)])
@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space"), KeyboardInterrupt()])
def test_the_file_is_whole_whichever_step_fails(irreplaceable, monkeypatch, data, syncs, failure):
    monkeypatch.setattr(os, "fsync", Mock(side_effect=[*[None] * syncs, failure, None]))
    with pytest.raises((InputError, KeyboardInterrupt)):
        write_file(FILE, data)
    assert_nothing_changed()


def test_a_disk_that_fails_for_good_leaves_a_whole_copy_and_says_so(irreplaceable, monkeypatch):
    monkeypatch.setattr(os, "fsync", Mock(side_effect=[None, *[OSError(errno.EIO, "I/O error")] * 2]))
    with pytest.raises(InputError, match="may be damaged") as failure:
        write_file(FILE, b"new")
    assert Path(str(failure.value).partition("kept whole as ")[2]).read_bytes() == b"new"
