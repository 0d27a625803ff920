"""The completion scripts, in the real shells."""

import subprocess
from pathlib import Path

import pytest
from support.programs import program

from planflex.cli import run

# Each reads the script, and prints what it would offer at the end of the line $1.
BASH = """source ./script
read -ra COMP_WORDS <<< "$1"; COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
_shtab_planflex; printf '%s\\n' "${COMPREPLY[@]}"
"""
FISH = "source ./script; complete --do-complete $argv[1]"
ZSH = """zmodload zsh/zpty; zpty shell zsh -f
zpty -w shell 'autoload compinit; compinit -uD; eval "$(<script)"; echo is$?ready'
zpty -r shell seen '*is0ready*'
zpty -w shell 'planflex() { print -l -- $@[-1] > offered; exit }'
zpty -w shell "$1"$'\\t'
zpty -r shell > /dev/null; cat offered
"""
ASK = {
    "bash": ["-c", BASH, "bash"],
    "fish": ["--no-config", "-c", FISH],
    "zsh": ["-fc", ZSH, "zsh"],
}
PATIENCE = 60


@pytest.mark.parametrize("shell", ASK)
@pytest.mark.parametrize(
    "line, offered",
    [
        ("planflex rel", "relax"),
        ("planflex relax --obj", "--objective"),
        ("planflex relax --objective mak", "makespan"),
        ("planflex relax domain.pddl prob", "problem.pddl"),
        ("planflex show prob", "problem.pddl"),
        ("planflex export out.json --to mer", "mermaid"),
    ],
)
def test_a_shell_completes(shell, line, offered, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert run(["completion", shell]) == 0
    Path("script").write_text(capsys.readouterr().out)
    Path("problem.pddl").touch()
    command = [program(shell), *ASK[shell], line]
    answer = subprocess.check_output(command, text=True, timeout=PATIENCE)
    assert [row.partition("\t")[0] for row in answer.splitlines()] == [offered]
