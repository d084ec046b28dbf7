"""Start station_abm from a checkout. It needs only Python 3.11 or later, and makes its own .venv.

python run.py              open the app
python run.py test         run the quick tests, on up to four cores
python run.py test --all   run all the tests; --slow runs only the others. Other arguments go to pytest.
python run.py ARGS         the same as `station-abm ARGS`
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
IN_PARALLEL = "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"
TEST_SETS = {"": "not slow", "--slow": "slow", "--all": ""}  # with the markers that choose them


def install(extras: str) -> None:
    """Install once, and again when the dependencies change or the checkout moves."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    stamp = VENV / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print(f"Installing into {VENV}. This takes a few minutes, once.", file=sys.stderr)
    try:
        if not PYTHON.exists() or subprocess.call([PYTHON, "-m", "pip", "-V"], stdout=subprocess.DEVNULL):
            venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
        # Standard output is kept clean for --json.
        subprocess.check_call(
            [PYTHON, "-m", "pip", "install", "-e", f".{extras}"], cwd=ROOT, stdout=sys.stderr
        )
    except (OSError, subprocess.CalledProcessError):
        sys.exit(
            "The installation failed. Check the network and that Python has its venv module, and try again."
        )
    for done in stamp, VENV / "installed":
        done.write_text(wanted)


def pytest_arguments(typed: "list[str]") -> "list[str]":
    """Those for one of the sets of tests, followed by any others that were typed."""
    chosen, *others = typed or [""]
    if chosen not in TEST_SETS:
        return typed
    return [*IN_PARALLEL, "-m", TEST_SETS[chosen], *others]


def main(arguments: "list[str]") -> int:
    """Installs what is missing, and then runs the tests or a command. Gives its exit status."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("station_abm needs Python 3.11 or later.")
    if arguments[:1] == ["test"]:
        install("[test]")
        os.chdir(ROOT)
        command = [str(PYTHON), "-m", "pytest", *pytest_arguments(arguments[1:])]
    else:
        install("")
        command = [str(PYTHON), "-P", "-m", "station_abm", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)  # so that stopping this process stops the app
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
