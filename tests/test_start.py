"""start.py, with the programs that it runs replaced by a recorder."""

import argparse
import ast
import os
import runpy
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from ecgteach import cli

FIRST_INSTALL = ["venv", "get uv", "uv"]
NOT_FOUND = "ERROR: No matching distribution found for scipy==1.18.1"
ENDINGS = {"requirements.txt": "pip", "requirements-test.txt": "test tools"}


def step_of(command):
    """Name what a command line is for."""
    if command[2] == "pip":
        if "--dry-run" in command:
            return "probe"
        return "get uv" if command[-1].startswith("uv==") else ENDINGS[command[-1]]
    return {"-c": "command", "ecgteach": "lab"}.get(command[2], command[2])


@pytest.fixture
def start(root, tmp_path, monkeypatch):
    """A copy of start.py, run from another folder. `fails` maps a step to its error."""
    course, elsewhere = tmp_path / "course", tmp_path / "elsewhere"
    course.mkdir()
    elsewhere.mkdir()
    for name in ("start.py", "requirements.txt", "requirements-test.txt", "pyproject.toml"):
        shutil.copy(root / name, course)
    script = runpy.run_path(str(course / "start.py"))
    state = SimpleNamespace(course=course, script=script, calls={}, fails={}, settings="", steps=[])

    def record(command, **options):
        if "config" in command:
            return SimpleNamespace(returncode=0, stdout=state.settings)
        step = step_of(command)
        state.steps.append(step)
        state.calls[step] = SimpleNamespace(command=command, folder=Path.cwd(), **options)
        if step == "venv":
            shutil.rmtree(script["VENV"], ignore_errors=True)
            script["PYTHON"].parent.mkdir(parents=True)
            script["PYTHON"].touch()
        error = state.fails.get(step, "")
        if isinstance(error, BaseException):
            raise error
        return SimpleNamespace(returncode=int(bool(error)), stderr=error)

    def run(*arguments):
        state.steps.clear()
        os.chdir(elsewhere)
        with monkeypatch.context() as patch:
            patch.setattr("subprocess.run", record)
            patch.setattr("subprocess.call", lambda *a, **k: record(*a, **k).returncode)
            patch.setattr("subprocess.Popen", lambda *_, **__: None)
            patch.setattr("os.execv", lambda *_: None)
            patch.setattr("os.environ", dict(os.environ))
            patch.setattr("signal.signal", lambda *_: None)
            patch.setattr("sys.argv", ["start.py", *arguments])
            script["main"](list(arguments))
        return state.steps

    monkeypatch.chdir(elsewhere)
    state.run = run
    return state


def test_it_installs_once_and_again_when_the_requirements_change(start):
    assert start.run() == [*FIRST_INSTALL, "lab"]
    assert start.run() == ["lab"]
    (start.course / "requirements.txt").write_text("numpy")
    assert start.run() == [*FIRST_INSTALL, "lab"]
    assert "--clear" in start.calls["venv"].command


def test_only_the_tests_bring_the_browser_tools_and_they_keep_the_rest(start):
    start.run()
    start.fails = {"test tools": "No space left on device"}
    with pytest.raises(SystemExit):
        start.run("test")
    start.fails = {}
    assert start.run() == ["lab"]
    assert start.run("test") == ["test tools", "pytest"]
    assert start.run("test") == ["pytest"]
    (start.course / "pyproject.toml").write_text("")
    assert start.run("test") == [*FIRST_INSTALL, "test tools", "pytest"]


@pytest.mark.parametrize(
    "words", [["--no-browser", "--port", "9999"], ["notebooks/02_noise.ipynb"]]
)
def test_flags_and_paths_go_to_jupyterlab(start, words):
    start.run(*words)
    assert start.calls["lab"].command[3:] == ["lab", str(start.course), *words]


def test_flags_after_test_go_to_pytest_in_the_course(start):
    start.run("test", "-k", "notch")
    assert start.calls["pytest"].command[3:] == ["-k", "notch"]
    assert start.calls["pytest"].folder == start.course


def test_every_subcommand_runs_in_the_users_folder(start):
    commands = next(a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction))
    assert "export" in commands.choices
    for name in commands.choices:
        assert start.run(name, "out")[-1] == "command"
        assert start.calls["command"].command[-2:] == [name, "out"]
        assert start.calls["command"].folder.name == "elsewhere"


def test_a_command_names_start_py_and_ignores_modules_in_the_users_folder(start):
    start.run("export")
    Path("argparse.py").write_text("raise RuntimeError")
    command = [sys.executable, *start.calls["command"].command[1:]]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 2
    assert "See `python start.py export --help`" in result.stderr


def test_help_lists_the_commands_with_nothing_installed(root):
    command = [sys.executable, "-S", "start.py", "--help"]
    printed = subprocess.check_output(command, cwd=root, text=True)
    assert "python start.py test" in printed
    assert "export" in printed.split("usage:")[1]


def test_a_first_install_leaves_stdout_to_the_command(start, capsys):
    start.fails = {"uv": "failed"}
    start.run("analyze", "my.csv", "--json")
    assert capsys.readouterr().out == ""
    assert {start.calls[step].stdout for step in [*FIRST_INSTALL, "pip"]} == {2}


def test_uv_follows_pips_settings(start, monkeypatch):
    monkeypatch.setenv("UV_INDEX", "https://other.example")
    start.settings = """\
:env:.index-url='https://mirror.example/simple'
download.no-index='true'
global.cert='C:\\\\Our School\\\\root.pem'
global.find-links='\\n/wheels\\n/more'
global.index-url='https://old.example/simple'
install.proxy='http://proxy.example:3128'
"""
    assert start.run() == [*FIRST_INSTALL, "lab"]
    variables = start.calls["uv"].env
    assert variables["UV_DEFAULT_INDEX"] == "https://mirror.example/simple"
    assert variables["SSL_CERT_FILE"] == r"C:\Our School\root.pem"
    assert variables["UV_FIND_LINKS"] == "/wheels,/more"
    assert variables["HTTPS_PROXY"] == "http://proxy.example:3128"
    assert "UV_INDEX" not in variables


def test_the_settings_are_read_from_the_real_pip_even_a_quiet_one(start, tmp_path, monkeypatch):
    pytest.importorskip("pip")
    (tmp_path / "pip.conf").write_text("[global]\nquiet = 1\n[install]\nproxy = http://p.example")
    monkeypatch.setenv("PIP_CONFIG_FILE", str(tmp_path / "pip.conf"))
    monkeypatch.delenv("PIP_PROXY", raising=False)
    pip_settings = start.script["pip_settings"]
    monkeypatch.setitem(pip_settings.__globals__, "PYTHON", sys.executable)
    assert pip_settings()["proxy"] == "http://p.example"


@pytest.mark.parametrize(
    ("settings", "fails", "steps"),
    [
        ("global.no-index='true'", {}, ["venv", "pip"]),
        ("", {"get uv": NOT_FOUND}, ["venv", "get uv", "pip"]),
        ("", {"uv": "unknown certificate"}, [*FIRST_INSTALL, "venv", "pip"]),
    ],
)
def test_pip_installs_where_uv_cannot(start, settings, fails, steps):
    start.settings, start.fails = settings, fails
    assert start.run() == [*steps, "lab"]
    assert start.run() == ["lab"]


@pytest.mark.parametrize(
    ("fails", "message"),
    [
        ({"uv": KeyboardInterrupt()}, "Stopped"),
        ({"pip": "No space left on device"}, "pip says why"),
        ({"pip": NOT_FOUND, "probe": NOT_FOUND}, "cannot reach"),
        ({"pip": f"Retrying after connection broken by ...\n{NOT_FOUND}"}, "cannot reach"),
        ({"pip": NOT_FOUND}, "no wheel"),
        ({"pip": "ERROR: ResolutionImpossible"}, "no wheel"),
    ],
)
def test_an_unfinished_install_names_its_cause_and_is_done_again(start, fails, message):
    start.fails = {"uv": "failed"} | fails
    with pytest.raises(SystemExit, match=message):
        start.run()
    start.fails = {}
    assert start.run() == [*FIRST_INSTALL, "lab"]


@pytest.mark.parametrize(
    ("version", "system", "advice"),
    [
        ((3, 15), "macosx-10.15-universal2", r"Python 3\.15 .* python3\.13 start\.py"),
        ((3, 16), "win-amd64", r"py -V:3\.13 start\.py"),
        ((3, 13), "win-arm64", "x64"),
        ((3, 13), "win32", "64-bit"),
        ((3, 13), "linux-armv7l", "Binder"),
    ],
)
def test_without_wheels_it_says_which_python_to_install(
    start, monkeypatch, version, system, advice
):
    start.fails = {"uv": "failed", "pip": NOT_FOUND}
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=advice):
        patch.setattr("sys.version_info", version)
        patch.setattr("sysconfig.get_platform", lambda: system)
        start.run()


def test_an_old_python_is_told_so(start, monkeypatch):
    ast.parse((start.course / "start.py").read_text(), feature_version=(3, 6))
    monkeypatch.setattr("sys.version_info", (3, 10, 4))
    with pytest.raises(SystemExit, match=r"3\.11 or newer.*this is 3\.10"):
        start.run()
    assert start.steps == []


def test_the_pins_cover_the_package_forbid_compiling_and_leave_playwright_out(root):
    lines = (root / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line[:1].isalpha()]
    names = {canonicalize_name(pin.name) for pin in pins}
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    assert {canonicalize_name(Requirement(line).name) for line in project["dependencies"]} <= names
    assert "nbval" in names
    assert "playwright" not in names
    assert "--only-binary :all:" in lines


def test_a_wheel_carries_the_course_and_the_samples(root, tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", str(tmp_path)]
    subprocess.run(build, cwd=root, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    code = (
        "import pathlib, ecgteach, ecgteach.course.working_copy as w; "
        "assert 'site' in w.course_source().parts; "
        "w.copy_course(pathlib.Path('copy')); ecgteach.sample('cpsc-A0002')"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path / "site", check=True)
    for folder in ("notebooks", "exercises", "solutions"):
        copied = {path.name for path in (tmp_path / "site/copy" / folder).iterdir()}
        assert copied == {path.name for path in (root / folder).glob("*.ipynb")}
