import os
import stat
import sys

import pytest

from mipheur.core.errors import InputError
from mipheur.formats.atomic import ensure_writable, write_atomically

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX files")


def test_interrupted_write_leaves_the_old_file_and_no_litter(save, tmp_path):
    def pieces():
        yield b"half"
        raise KeyboardInterrupt

    path = save("old")
    with pytest.raises(KeyboardInterrupt):
        write_atomically(path, pieces())
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@posix_only
def test_link_is_followed_and_permissions_are_kept(save, tmp_path):
    target, link = save("old"), tmp_path / "link"
    target.chmod(0o640)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o640)


def test_new_file_has_ordinary_permissions(save, tmp_path):
    write_atomically(tmp_path / "new", b"")
    assert (tmp_path / "new").stat().st_mode == save("").stat().st_mode


@posix_only
def test_pipe_is_written_into(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    ensure_writable(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, b"data")
        assert reader.read() == b"data"
    assert pipe.is_fifo()


@posix_only
def test_redirected_output_is_added_to(capfd):
    os.write(1, b"before ")
    write_atomically("/dev/stdout", b"data")
    assert capfd.readouterr().out == "before data"


def test_checking_changes_nothing(save, tmp_path):
    path = save("old")
    ensure_writable(path)
    ensure_writable(tmp_path / "new")
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "old"


@pytest.mark.parametrize("act", [ensure_writable, lambda path: write_atomically(path, b"")])
@pytest.mark.parametrize("name", ["absent/out", ".", "model.txt/out", "new/"])
def test_unwritable_path_is_refused(save, tmp_path, act, name):
    save("a file")
    with pytest.raises(InputError, match="cannot be written"):
        act(f"{tmp_path}/{name}")
