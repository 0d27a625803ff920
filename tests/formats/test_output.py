import os

import pytest

from planflex import InputError
from planflex.formats.output import check_output, write_output


def test_a_link_and_its_files_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)
    write_output(link, b"new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (target := tmp_path / "out.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="cannot be written: No space left"):
        write_output(target, b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_named_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        check_output(str(pipe))
        write_output(pipe, b"content")
        assert reader.read() == b"content"


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_an_input_is_known_under_another_name(tmp_path, link):
    (plan := tmp_path / "plan").write_text("(a)")
    link(plan, tmp_path / "other")
    with pytest.raises(InputError, match="would overwrite an input"):
        check_output(str(tmp_path / "other"), ["missing", str(plan)])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (".", "a folder"),
        ("new/", "a folder"),
        ("no/out", "there is no folder"),
        ("x" * 300, "long"),
    ],
    ids=["folder", "slash", "missing", "long"],
)
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_output(f"{tmp_path}/{name}")


def test_trying_a_path_leaves_nothing_behind(tmp_path):
    check_output(str(tmp_path / "out.json"))
    assert list(tmp_path.iterdir()) == []
