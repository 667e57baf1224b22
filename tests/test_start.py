"""start.py in a small pretend checkout, with real environments but a pip that fetches nothing."""

import ast
import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
import sysconfig
import threading
import venv
from pathlib import Path
from types import SimpleNamespace

import pytest

PROJECT = Path(__file__).parents[1]
PIP = """
import pathlib, sys
if "install" in sys.argv:
    checkout = pathlib.Path(sys.prefix).parent
    print("pip chatter")
    if (checkout / "offline").exists():
        sys.exit(1)
    pathlib.Path(__file__).with_name("whitsim.pth").write_text(str(checkout))
    with open(checkout / "installs", "a") as log:
        print("test" if sys.argv[-1].endswith("[test]") else "plain", file=log)
"""
PROGRAM = """
import json, os, sys, time
try:
    print(json.dumps([__spec__.name, sys.argv[1:], os.getcwd(), sys.prefix]), flush=True)
    if "--wait" in sys.argv:
        time.sleep(30)
except KeyboardInterrupt:
    sys.exit(42)
sys.exit(7 if "--fail" in sys.argv else 0)
"""
PACKAGE = """
import pathlib
checkout = pathlib.Path(__file__).parents[1]
def load():
    assert not (checkout / "broken").exists()
def simulate(_):
    print("compiling")
    with open(checkout / "compilings", "a") as log:
        log.write("+")
"""


def packages(environment):
    return Path(sysconfig.get_path("purelib", "venv", {"base": str(environment)}))


def create_environment(environment):
    venv.create(environment, symlinks=os.name != "nt")
    (packages(environment) / "pip.py").write_text(PIP)


def installs(checkout):
    return (checkout / "installs").read_text().split()


def load(checkout):
    """The checkout's start.py, with the slow `python -m venv` and the hand-over replaced."""
    spec = importlib.util.spec_from_file_location("start", checkout / "start.py")
    start = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(start)
    really_succeeds = start.succeeds

    def succeeds(command, **options):
        if "venv" not in command:
            return really_succeeds(command, **options)
        create_environment(command[-1])
        return True

    start.succeeds = succeeds
    start.hand_over = lambda _: 0
    return start


@pytest.fixture
def checkout(tmp_path):
    root = tmp_path.resolve() / "my checkout"
    (root / "whitsim" / "gui").mkdir(parents=True)
    shutil.copy(PROJECT / "start.py", root)
    (root / "pyproject.toml").write_text("# one")
    (root / "pytest.py").write_text(PROGRAM)
    (root / "whitsim" / "__init__.py").write_text(PACKAGE)
    (root / "whitsim" / "model" / "engine").mkdir(parents=True)
    shutil.copy(PROJECT / "whitsim" / "model" / "engine" / "loading.py", root / "whitsim" / "model" / "engine")
    (root / "whitsim" / "__main__.py").write_text(PROGRAM)
    # The real check, except that no library is ever missing, so that nothing can be installed.
    check = (PROJECT / "whitsim" / "gui" / "screen.py").read_text(encoding="utf-8")
    (root / "whitsim" / "gui" / "screen.py").write_text(f"{check}\nmissing = lambda _: []", encoding="utf-8")
    return root


@pytest.fixture
def start(checkout, monkeypatch):
    monkeypatch.chdir(checkout.parent)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    return load(checkout)


@pytest.fixture
def launch(checkout):
    """Start start.py as a user does, from another folder, on a machine with no screen."""
    create_environment(checkout / ".venv")

    def launch(*arguments, **settings):
        unset = ("DISPLAY", "WAYLAND_", "XDG_SESSION_TYPE", "QT_QPA_PLATFORM", "PYTHONPATH")
        kept = {name: value for name, value in os.environ.items() if not name.startswith(unset)}
        return subprocess.Popen(
            [sys.executable, checkout / "start.py", *arguments],
            cwd=checkout.parent,
            env=kept | settings,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    return launch


def test_arguments_folder_and_status_are_kept_and_chatter_goes_to_standard_error(launch, checkout):
    arguments = ["run", "--out", "my results.xlsx", "", "--fail"]
    process = launch(*arguments)
    output, errors = process.communicate()
    assert json.loads(output) == [
        "whitsim.__main__",
        arguments,
        str(checkout.parent),
        str(checkout / ".venv"),
    ]
    assert errors.split()[-3:] == ["pip", "chatter", "compiling"]
    assert process.returncode == 7


def test_no_arguments_start_the_window_and_a_second_start_is_silent(launch):
    launch(QT_QPA_PLATFORM="offscreen").communicate()
    output, errors = launch(QT_QPA_PLATFORM="offscreen").communicate()
    assert json.loads(output)[:2] == ["whitsim.__main__", []]
    assert errors == ""


def test_test_runs_pytest_from_the_project_root(launch, checkout):
    output, _ = launch("test", "-k", "growth").communicate()
    assert json.loads(output)[:3] == ["pytest", ["-k", "growth"], str(checkout)]
    assert installs(checkout) == ["test"]


def test_a_users_script_is_not_taken_for_a_library(launch, checkout):
    (checkout.parent / "json.py").write_text("raise SystemExit('the wrong json')")
    output, _ = launch("run").communicate()
    assert json.loads(output)[1] == ["run"]


@pytest.mark.skipif(os.name == "nt", reason="Ctrl-C cannot be sent to one process on Windows")
@pytest.mark.skipif(signal.getsignal(signal.SIGINT) == signal.SIG_IGN, reason="Ctrl-C is ignored here")
def test_ctrl_c_is_left_to_whitsim(launch):
    process = launch("run", "--wait")
    process.stdout.readline()
    process.send_signal(signal.SIGINT)
    _, errors = process.communicate()
    assert process.returncode == 42
    assert "Traceback" not in errors


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a screen")
def test_no_screen_points_to_run_before_anything_is_installed(launch, checkout):
    process = launch()
    output, errors = process.communicate()
    assert (process.returncode, output) == (2, "")
    assert "python start.py run --out results.xlsx" in errors
    assert not (checkout / "installs").exists()


def test_it_installs_again_only_for_the_tests_or_a_changed_pyproject(start, checkout):
    for arguments in (["run"], ["run"], ["test"], ["test"], ["run"]):
        assert start.main(arguments) == 0
    assert installs(checkout) == ["plain", "test"]
    (checkout / "pyproject.toml").write_text("# two")
    (start.VENV / "kept").touch()
    start.main(["run"])
    assert installs(checkout) == ["plain", "test", "plain"]
    assert (start.VENV / "kept").exists()


def test_the_engine_is_compiled_when_new_changed_or_installed_again(start, checkout):
    def compilings_after(*arguments):
        assert start.main(list(arguments)) == 0
        return len((checkout / "compilings").read_text())

    assert [compilings_after("test", "-k", "growth"), compilings_after("run")] == [1, 1]
    (checkout / "whitsim" / "model" / "engine" / "month.py").write_text("# new")
    assert [compilings_after("run"), compilings_after("run")] == [2, 2]
    (checkout / "pyproject.toml").write_text("# another numba")
    assert [compilings_after("test", "-k", "growth"), compilings_after("test")] == [3, 3]


def test_a_failure_to_compile_does_not_stop_the_start_and_is_tried_again(start, checkout):
    (checkout / "broken").touch()
    assert start.main(["--help"]) == 0
    (checkout / "broken").unlink()
    start.main(["--help"])
    assert (checkout / "compilings").read_text() == "+"


def test_a_moved_checkout_gets_a_new_environment(start, checkout):
    start.main(["run"])
    moved = checkout.rename(checkout.with_name("moved"))
    assert load(moved).main(["run"]) == 0
    assert (packages(moved / ".venv") / "whitsim.pth").read_text() == str(moved)


@pytest.mark.parametrize(
    "damage",
    [
        lambda start: start.PYTHON.unlink(),
        lambda start: (start.VENV / "pyvenv.cfg").unlink(),
        lambda start: (packages(start.VENV) / "whitsim.pth").unlink(),
        lambda start: start.RECORD.write_text(""),
    ],
    ids=["no Python", "no pyvenv.cfg", "a package gone", "half made"],
)
def test_a_broken_environment_is_made_again(start, checkout, damage):
    start.main(["run"])
    (start.VENV / "stale").touch()
    damage(start)
    assert start.main(["run"]) == 0
    assert installs(checkout) == ["plain", "plain"]
    assert not (start.VENV / "stale").exists()


def test_an_environment_that_the_user_made_is_added_to(start):
    create_environment(start.VENV)
    (packages(start.VENV) / "theirs.py").touch()
    assert start.main(["run"]) == 0
    assert (packages(start.VENV) / "theirs.py").exists()


@pytest.mark.parametrize("name", [".venv", ".venv/thesis.txt"])
def test_what_is_not_an_environment_is_left_alone(start, checkout, capfd, name):
    (checkout / name).parent.mkdir(exist_ok=True)
    (checkout / name).write_text("years of work")
    assert start.main(["run"]) == 2
    assert "is not a virtual environment" in capfd.readouterr().err
    assert (checkout / name).read_text() == "years of work"
    assert not start.LOCK.exists()


def test_two_starts_at_once_install_once(start, checkout):
    statuses = []
    threads = [threading.Thread(target=lambda: statuses.append(start.main(["run"]))) for _ in range(2)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert (statuses, installs(checkout)) == ([0, 0], ["plain"])


def test_a_failed_pip_is_explained_and_tried_again(start, checkout, capfd):
    (checkout / "offline").touch()
    assert start.main(["run"]) == 2
    assert "pip could not install WhitSim" in capfd.readouterr().err
    (checkout / "offline").unlink()
    assert start.main(["run"]) == 0
    assert installs(checkout) == ["plain"]


def test_failing_to_add_the_tests_offline_leaves_whitsim_working(start, checkout):
    start.main(["run"])
    (checkout / "offline").touch()
    assert start.main(["test"]) == 2
    assert start.main(["run"]) == 0


def test_a_python_without_ensurepip_is_told_the_package(start, monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "ensurepip", None)
    assert start.main(["run"]) == 2
    assert f"apt-get install python3.{sys.version_info.minor}-venv" in capfd.readouterr().err


def test_a_read_only_folder_is_explained(start, monkeypatch, capfd):
    def refuse(*_, **__):
        raise PermissionError(13, "Permission denied")

    # Permissions would not stop root, nor anyone on Windows.
    monkeypatch.setattr(Path, "mkdir", refuse)
    assert start.main(["run"]) == 2
    assert "read-only" in capfd.readouterr().err


def test_an_old_python_can_read_the_file_and_is_told_what_is_needed(checkout, monkeypatch):
    source = (checkout / "start.py").read_text(encoding="ascii")
    ast.parse(source, feature_version=(3, 6))
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 4))
        with pytest.raises(SystemExit, match=r"needs Python 3\.11 or newer"):
            exec(source, {})


@pytest.fixture
def linux(start):
    """A Linux that lacks a library, and whose commands are noted but never run."""
    system = SimpleNamespace(root=False, sudo=True, password=False, works=True, lacking=["libEGL"], ran=[])

    def succeeds(command, **_):
        if command[-1] == "true":
            return not system.password
        system.ran.append(" ".join(command))
        if system.works:
            system.lacking = []
        return system.works

    start.sys = SimpleNamespace(**vars(sys) | {"platform": "linux"})
    start.shutil = SimpleNamespace(which=lambda _: system.sudo)
    start.succeeds = succeeds
    start.prepare_environment = lambda _: None
    start.prepare_engine = lambda: None
    start.load_module = lambda _: SimpleNamespace(
        usable_platforms=lambda: ["xcb"],
        missing=lambda _: system.lacking,
        is_root=lambda: system.root,
        install_commands=lambda lacking: [["install", *lacking]],
        advice=lambda lacking: f"Please install {lacking[0]}",
    )
    return system


@pytest.mark.parametrize("arguments", [[], ["gui", "a fishery"], ["test"]])
@pytest.mark.parametrize(("root", "prefix"), [(True, ""), (False, "sudo -n ")])
def test_missing_libraries_are_installed_where_that_needs_no_password(start, linux, arguments, root, prefix):
    linux.root = root
    assert start.main(arguments) == 0
    assert linux.ran == [f"{prefix}env DEBIAN_FRONTEND=noninteractive install libEGL"]


@pytest.mark.parametrize(("change", "attempts"), [({"password": True}, 0), ({"sudo": False}, 0), ({"works": False}, 1)])
def test_otherwise_the_command_is_printed(start, linux, change, attempts):
    vars(linux).update(change)
    said = []
    start.say = said.append
    assert start.main([]) == 2
    assert (said[-1], len(linux.ran)) == ("Please install libEGL", attempts)


@pytest.mark.parametrize("arguments", [["run"], ["new", "gui"], ["--help"], ["--version"], ["gui", "--help"]])
def test_commands_without_a_window_need_no_libraries(start, linux, arguments):
    assert start.main(arguments) == 0
    assert linux.ran == []
