"""Recovery copies where locks do not work, as on some network homes."""

import errno
import fcntl
import subprocess
import sys

import pytest
from studies import DAM

from ss_tui.session.recovery import Recovery, Work


@pytest.fixture(autouse=True, params=[errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS], ids=errno.errorcode.get)
def no_locks(monkeypatch, request):
    def refuse(*arguments):
        raise OSError(request.param, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)


def with_unsaved_work():
    recovery = Recovery(pytest.fail)
    recovery.keep(Work([DAM], None))
    assert recovery.flush()
    return recovery


def test_a_copy_is_offered_and_can_be_discarded():
    assert with_unsaved_work().close()
    later = Recovery(pytest.fail)
    (orphan,) = later.orphans()
    assert orphan.work.studies == [DAM]
    orphan.discard()
    assert list(later.folder.iterdir()) == []


def test_a_copy_is_offered_though_its_app_died_on_another_host():
    """Given the chance, filelock would mark the copy with a file that only the host that wrote it can find stale."""
    (copy,) = with_unsaved_work().folder.glob("*.toml")
    copy.with_suffix(".lock").write_text("4242\nanother-host\n")
    assert [orphan.work.studies for orphan in Recovery(pytest.fail).orphans()] == [[DAM]]


def test_saved_work_leaves_no_copy():
    recovery = with_unsaved_work()
    recovery.keep(None)
    assert not recovery.close()
    assert list(recovery.folder.iterdir()) == []


def test_a_copy_discarded_from_elsewhere_is_written_again():
    recovery = with_unsaved_work()
    next(Recovery(pytest.fail).orphans()).discard()
    assert recovery.close()
    assert len(list(Recovery(pytest.fail).orphans())) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="Elsewhere every copy is offered")
@pytest.mark.parametrize(("program", "is_ours"), [("ss-tui", True), ("another", False)])
def test_a_copy_is_left_alone_only_while_its_app_runs(program, is_ours):
    (copy,) = with_unsaved_work().folder.glob("*.toml")
    with subprocess.Popen([program], executable="cat", stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"started\n")
        process.stdin.flush()
        process.stdout.readline()
        copy.rename(copy.with_stem(f"{process.pid}-0"))
        later = Recovery(pytest.fail)
        assert later.running_elsewhere() == ([str(process.pid)] if is_ours else [])
        assert len(list(later.orphans())) == (0 if is_ours else 1)
    assert len(list(later.orphans())) == 1
