#!/usr/bin/env python3
"""Start WhitSim from a checkout, first installing it into .venv if need be.

python start.py                     opens the window
python start.py test [ARGUMENTS]    runs the tests; the arguments go to pytest
python start.py ARGUMENTS           runs `whitsim ARGUMENTS`; try --help
"""

import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from types import ModuleType
from typing import IO, Any

# An old Python reads the whole file before it reaches this check, so keep to the syntax of 3.6.
# Python 2 cannot read annotations, but it shows the first line that has one: hence the message there.
TOO_OLD: str = "WhitSim needs Python 3.11 or newer. Try `python3 start.py`, or install one from python.org."
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(f"This is Python {sys.version.split()[0]}. {TOO_OLD}")

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
RECORD = VENV / "whitsim-start.json"  # What was installed, and from where. Empty until that is done.
LOCK = VENV / "whitsim-start.lock"
ENGINE = VENV / "whitsim-engine.txt"  # The fingerprint of the engine's source when it was last compiled.
RUN_BASELINE = "import whitsim; whitsim.simulate(whitsim.load())"
LIST_PACKAGES = """
import json, os, sys, sysconfig
assert sys.version_info >= (3, 11) and sys.prefix != sys.base_prefix
print(json.dumps(os.listdir(sysconfig.get_path("purelib"))))
"""


class StartError(Exception):
    """A reason for not starting, in words for the user."""


def main(arguments: list[str]) -> int:
    testing = arguments[:1] == ["test"]
    window = arguments[:1] in ([], ["gui"]) and "--help" not in arguments
    try:
        if sys.platform == "linux" and (testing or window):
            prepare_qt(load_module("whitsim/gui/screen.py"), testing)
        prepare_environment(testing)
        prepare_engine()
    except StartError as error:
        say(str(error))
        return 2
    except KeyboardInterrupt:
        say("Stopped. The next start will finish setting up.")
        return 130
    if testing:
        os.chdir(ROOT)
        if arguments[1:]:
            return hand_over(["pytest", *arguments[1:]])
        # The whole suite is shared among the cores, which numpy's own threads would then fight over.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        return hand_over(["pytest", "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"])
    return hand_over(["whitsim", *arguments])


def hand_over(module_and_arguments: list[str]) -> int:
    """Run a module in .venv, leaving Ctrl-C and the exit status to it."""
    # -P: a file in the user's folder, such as statistics.py, must not be taken for a library.
    command = [str(PYTHON), "-P", "-m", *module_and_arguments]
    if sys.platform == "win32":  # Its exec would return to the prompt at once and lose the status.
        signal.signal(signal.SIGINT, lambda *_: None)
        return subprocess.call(command)
    os.execv(PYTHON, command)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(command: list[str | Path], quietly: bool = False) -> bool:
    """Run a step of the set-up, keeping standard input and output for WhitSim itself."""
    output = subprocess.DEVNULL if quietly else 2
    return subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output) == 0


def load_module(path: str) -> ModuleType:
    """By its path, because the package around it needs libraries that this Python may not have."""
    spec = importlib.util.spec_from_file_location(Path(path).stem, ROOT / path)
    assert spec
    assert spec.loader
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def prepare_qt(screen: ModuleType, testing: bool) -> None:
    """Install Qt's system libraries if that needs no password, and stop if Qt could not run."""
    platforms = ["offscreen"] if testing else screen.usable_platforms()
    if not platforms:
        raise StartError(screen.obstacle("python start.py"))
    lacking = screen.missing(platforms)
    if not lacking:
        return
    sudo = [] if screen.is_root() else ["sudo", "-n"]
    if not sudo or (shutil.which("sudo") and succeeds([*sudo, "true"], quietly=True)):
        for command in screen.install_commands(lacking):
            say(f"Installing Qt's system libraries: {' '.join(command)}")
            # Go on after a failure: `apt-get update` fails if any one source is down.
            succeeds([*sudo, "env", "DEBIAN_FRONTEND=noninteractive", *command])
        lacking = screen.missing(platforms)
    if lacking:
        raise StartError(screen.advice(lacking))


def prepare_environment(testing: bool) -> None:
    """Bring .venv up to date. When it already is, write nothing and use no network."""
    try:
        if is_current(testing):
            return
        if not is_replaceable():
            raise StartError(f"{VENV} is not a virtual environment. Move it away and start again.")
        VENV.mkdir(exist_ok=True)
        with LOCK.open("a") as lock:
            wait_for(lock)
            if not is_current(testing):  # Another start may have just done the work.
                install(testing)
    except OSError as error:
        raise StartError(
            f"WhitSim cannot set itself up in {VENV}: {error}\n"
            "If the folder is read-only, copy WhitSim to one that you can write to. "
            "If it is in use, close WhitSim and leave its environment."
        ) from error


def prepare_engine() -> None:
    """Compile the engine if it is new or has changed. It says so itself, and whatever goes wrong is left to WhitSim."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") != "0" or not os.access(VENV, os.W_OK):
        return
    fingerprint = load_module("whitsim/model/engine/loading.py").fingerprint().encode()
    with suppress(OSError):
        is_compiled = ENGINE.exists() and ENGINE.read_bytes() == fingerprint
        if not is_compiled and succeeds([PYTHON, "-P", "-c", RUN_BASELINE]):
            ENGINE.write_bytes(fingerprint)


def is_replaceable() -> bool:
    """Whether .venv is absent, empty, a virtual environment or the beginnings of one."""
    if not VENV.is_dir():
        return not os.path.lexists(VENV)
    return (VENV / "pyvenv.cfg").is_file() or RECORD.is_file() or set(VENV.iterdir()) <= {LOCK}


def wait_for(lock: IO[str]) -> None:
    """Let one start at a time set up. The system frees the lock however its holder ends."""
    told = False
    while True:
        try:
            if sys.platform == "win32":
                import msvcrt

                msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
            else:
                import fcntl

                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return
        except (BlockingIOError, PermissionError):
            if not told:
                say("Waiting for another start to finish setting up.")
            told = True
            time.sleep(0.2)
        except OSError:
            return  # Some network drives have no locks.


def read_record() -> dict[str, Any]:
    try:
        return dict(json.loads(RECORD.read_bytes()))
    except (OSError, TypeError, ValueError):
        return {}


def read_pyproject() -> str:
    return (ROOT / "pyproject.toml").read_text(encoding="utf-8")


def installed_packages() -> set[str]:
    """What .venv can import, whatever the versions; nothing if its Python does not run."""
    try:
        names = json.loads(subprocess.check_output([PYTHON, "-I", "-c", LIST_PACKAGES], stderr=subprocess.DEVNULL))
    except (OSError, ValueError, subprocess.CalledProcessError):
        return set()
    return {name for name in names if name != "__pycache__" and not name.endswith(".dist-info")}


def is_intact(record: dict[str, Any]) -> bool:
    """Whether .venv was finished, is where it was made and has lost nothing since."""
    return record.get("root") == str(ROOT) and set(record["packages"]) <= installed_packages()


def is_current(testing: bool) -> bool:
    record = read_record()
    wanted = record.get("pyproject") == read_pyproject() and (record.get("testing") or not testing)
    return bool(wanted) and is_intact(record)


def install(testing: bool) -> None:
    pip: list[str | Path] = [PYTHON, "-I", "-m", "pip", "--disable-pip-version-check"]
    # With no record, the user made this environment: add to it if it works.
    intact = is_intact(read_record()) if RECORD.exists() else installed_packages()
    if not (intact and succeeds([*pip, "--version"], quietly=True)):
        make_environment()
    say(f"Installing WhitSim into {VENV}. The first time takes a few minutes.")
    ENGINE.unlink(missing_ok=True)  # A new numba compiles it anew.
    record = {"root": str(ROOT), "pyproject": read_pyproject(), "testing": testing}
    if not succeeds([*pip, "install", "--editable", f"{ROOT}[test]" if testing else ROOT]):
        raise StartError(
            "pip could not install WhitSim; its reason is above. "
            "Check the network connection and the free disk space, then start again."
        )
    RECORD.write_text(json.dumps(record | {"packages": sorted(installed_packages())}), encoding="utf-8")


def make_environment() -> None:
    """Replace whatever .venv holds with an empty environment."""
    if not all(map(importlib.util.find_spec, ["venv", "ensurepip"])):
        raise StartError(
            "This Python cannot make a virtual environment. On Debian or Ubuntu, install that part with:\n"
            f"    sudo apt-get install python3.{sys.version_info.minor}-venv"
        )
    RECORD.write_bytes(b"")
    for path in set(VENV.iterdir()) - {RECORD, LOCK}:
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()
    # Not sys.executable, which is gone if it was this environment's own.
    python = getattr(sys, "_base_executable", sys.executable)
    if not succeeds([python, "-I", "-m", "venv", VENV]):
        raise StartError(f"Python could not make a virtual environment in {VENV}; its reason is above.")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
