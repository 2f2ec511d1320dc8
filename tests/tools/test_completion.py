"""The completion scripts that the build makes, tried in their shells."""
import os
import pty
import select
import subprocess
from pathlib import Path

import pytest
from interface import TOOLS, options_of
from support import BUILD


def bash_offers(tool, *words):
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
              '"_$1" "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"')
    name = f"corridor-{tool}"
    completion = BUILD / "completion" / "bash" / name
    return subprocess.run(["bash", "-c", script, completion, name, *words],
                          capture_output=True, text=True, check=True).stdout.split()


@pytest.mark.parametrize("tool", TOOLS)
def test_bash_offers_every_option_and_choice(tool):
    options = options_of(tool)
    assert bash_offers(tool, "--") == [spellings[0] for spellings in options]
    for spellings, choices in options.items():
        assert bash_offers(tool, spellings[-1], "") == list(choices)


def test_bash_completes_after_an_equals_sign():
    assert bash_offers("stats", "--format", "=", "j") == ["json"]


@pytest.mark.parametrize("tool", TOOLS)
def test_zsh_completes_options_choices_and_files(tool):
    Path("landscape.tif").touch()
    # Each line calls a stand-in for the tool, which shows what was completed.
    Path(".zshrc").write_text(f"fpath+=('{BUILD}/completion/zsh'); autoload compinit\n"
                              "compinit -uD\n"
                              f'corridor-{tool}() {{ echo "[$*]"; exit; }}\nPS1=ready\n')
    terminal, other_end = pty.openpty()
    with subprocess.Popen(["zsh", "-d", "-i"], stdin=other_end, stdout=other_end, stderr=other_end,
                          start_new_session=True,
                          env={**os.environ, "ZDOTDIR": os.getcwd(), "TERM": "xterm"}) as shell:
        def read_until(mark):
            seen = b""
            while mark not in seen and select.select([terminal], [], [], 20)[0]:
                seen += os.read(terminal, 4096)
            return seen

        wanted = b"[--overwrite --completion=bash -o landscape.tif]"
        read_until(b"ready")
        os.write(terminal, f"corridor-{tool} --overw\t--complet\tb\t-o lands\t\n".encode())
        seen = read_until(wanted)
        shell.kill()
    os.close(terminal)
    os.close(other_end)
    assert wanted in seen
