"""Pointing a lecturer's own fork at Binder, Colab and a JupyterHub."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlencode

import nbformat
from nbformat import NotebookNode

from ecgteach._files import write_whole
from ecgteach.course.blank_sheets import blank, write_exercises
from ecgteach.course.launch import FIRST_LESSON
from ecgteach.course.notebook_files import COLAB_TAG, notebook_bytes, read_notebook
from ecgteach.course.working_copy import Changes
from ecgteach.errors import EcgError

_START, _END = "<!-- links: written by `ecgteach links` -->", "<!-- end of links -->"
# These parts end up in a pip command that students run, so they may hold nothing else.
_NAME = r"\w[\w.-]*"
_REPOSITORY = re.compile(
    rf"(?:https://({_NAME}(?::\d+)?)/|git@({_NAME}):)((?:{_NAME}/)+{_NAME}?)(?:\.git)?/?", re.ASCII
)
_BRANCH = re.compile(r"\w[\w./-]*", re.ASCII)
# Whatever follows /hub or /user is one page, or one person's server, and not part of the address.
_HUB = re.compile(
    r"(https?://[\w.-]+(?::\d+)?(?:/[\w.~-]+)*?)(?:/(?:hub|user|user-redirect)(?:[/?#].*)?|/)?",
    re.ASCII,
)
_PAGE_OF_A_SERVER = re.compile(r"//.+/(lab|tree|notebooks)(/|$)")
_BINDER = "https://mybinder.org/v2"
_BINDER_IN_README = re.compile(rf"\[Binder\]\(({re.escape(_BINDER)}/[^?)\s]+)")
_GITHUB, _GITLAB = "github.com", "gitlab.com"


@dataclass(frozen=True)
class _Fork:
    host: str
    path: str  # OWNER/NAME, or on GitLab also GROUP/SUBGROUP/NAME
    branch: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def address(self) -> str:
        return f"https://{self.host}/{self.path}"

    @property
    def on_binder(self) -> str:
        if self.host == _GITHUB:
            repository = f"gh/{self.path}"
        elif self.host == _GITLAB:
            repository = f"gl/{quote(self.path, safe='')}"
        else:
            repository = f"git/{quote(self.address, safe='')}"
        return f"{_BINDER}/{repository}/{quote(self.branch, safe='')}"


def present_branch(course: Path) -> str:
    """Return the branch that is checked out, or "main" in a folder that is not a clone yet."""
    if not (course / ".git").exists():
        return "main"
    try:
        command = ["git", "symbolic-ref", "--short", "HEAD"]
        answer = subprocess.run(command, cwd=course, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise EcgError("Git cannot say which branch this is. Name it with --branch.") from error
    return answer.stdout.decode(errors="replace").strip()


def opens_on_colab(repository: str) -> bool:
    """Colab opens notebooks from GitHub, and from no other git host."""
    return _fork(repository, "main").host == _GITHUB


def binder_of(course: Path, repository: str | None) -> str | None:
    """Return the address of `repository` on Binder, or else the one that the README links to."""
    if repository is not None:
        return _fork(repository, "HEAD").on_binder
    readme = course / "README.md"
    page = readme.read_text("utf-8", "replace") if readme.is_file() else ""
    return found[1] if (found := _BINDER_IN_README.search(page)) else None


def live_address(binder: str | None, notebook: str) -> str | None:
    """Return the address at which a visitor can run one notebook."""
    return binder and f"{binder}?{urlencode({'urlpath': f'lab/tree/{notebook}'})}"


def write_links(course: Path, repository: str, branch: str, hub: str | None) -> Changes:
    """Put the links in the README, and a cell for Colab in every lesson and sheet."""
    fork, readme = _fork(repository, branch), course / "README.md"
    lessons = sorted(course.glob("notebooks/*.ipynb"))
    if not (lessons and readme.exists() and (course / "pyproject.toml").exists()):
        raise EcgError("This is not the top folder of a clone of the course. Go there first.")

    # Whatever can be refused is done before anything is written.
    page = _with_block(readme.read_text(encoding="utf-8"), _links(fork, hub, lessons))
    contents = {readme: page.encode()}
    sheets = sorted(course.glob("solutions/*.ipynb"))
    projects = sorted(course.glob("projects/*.ipynb"))
    # The blank sheets are made from the worked ones, unless the course is without those.
    for path in lessons + projects + (sheets or sorted(course.glob("exercises/*.ipynb"))):
        notebook = read_notebook(path)
        if path in sheets:
            blank(notebook, path.stem)
        _set_colab_cell(notebook, fork)
        contents[path] = notebook_bytes(notebook)

    changed = [path for path, content in contents.items() if path.read_bytes() != content]
    for path in changed:
        write_whole(path, contents[path])
    changes = write_exercises(course) if sheets else Changes()
    changes.written.extend(path.relative_to(course).as_posix() for path in changed)
    return changes


def _fork(repository: str, branch: str) -> _Fork:
    found = _REPOSITORY.fullmatch(repository)
    host = (found[1] or found[2]).lower().removeprefix("www.") if found else ""
    if not found or (host == _GITHUB and found[3].count("/") > 1):
        raise EcgError(
            "Give the address that your fork is cloned from, such as "
            "https://github.com/OWNER/NAME, with no password or token in it."
        )
    if not _BRANCH.fullmatch(branch):
        raise EcgError("The name of the branch may hold only letters, digits and . _ / or -.")
    return _Fork(host, found[3], branch)


def _links(fork: _Fork, hub: str | None, lessons: list[Path]) -> str:
    binder = live_address(fork.on_binder, FIRST_LESSON)
    colab = f"https://colab.research.google.com/github/{fork.path}/blob/{fork.branch}"
    lines = ["## Open it in a browser", ""]
    if hub is not None:
        lines.append(f"- [Our JupyterHub]({_nbgitpuller(fork, hub)}) keeps your work.")
    lines.append(f"- [Binder]({binder}) forgets your work when you leave.")
    if fork.host != _GITHUB:
        return "\n".join(lines)
    # On Colab a notebook stands alone, so each needs a link of its own.
    for folder, title in (("notebooks", "lessons"), ("exercises", "exercises")):
        names = [path.name for path in lessons if (path.parents[1] / folder / path.name).exists()]
        lines.append(f"- Colab, {title}:")
        lines += [f"  [{name.split('_')[0]}]({colab}/{folder}/{quote(name)})" for name in names]
    return "\n".join(lines)


def _nbgitpuller(fork: _Fork, hub: str) -> str:
    if not (found := _HUB.fullmatch(hub)) or _PAGE_OF_A_SERVER.search(found[1]):
        raise EcgError("Give the hub's front page, such as https://hub.example.org, as --hub.")
    opens = f"lab/tree/{fork.name}/{FIRST_LESSON}"
    query = urlencode({"repo": fork.address, "branch": fork.branch, "urlpath": opens})
    return f"{found[1]}/hub/user-redirect/git-pull?{query}"


def _with_block(page: str, links: str) -> str:
    """Replace the earlier links, or else put them before the first section."""
    block = f"{_START}\n\n{links}\n\n{_END}"
    before, started, rest = page.partition(_START)
    _, ended, after = rest.partition(_END)
    if started and ended:
        return before + block + after
    if started or _END in page:
        raise EcgError("README.md has only one of the two marks round its links. Delete the rest.")
    opening, heading, sections = page.partition("\n## ")
    return f"{opening}\n{block}\n{heading}{sections}"


def _set_colab_cell(notebook: NotebookNode, fork: _Fork) -> None:
    """Off Colab it prints nothing, so stored outputs stay true. Unlike %pip, it is plain Python."""
    source = (
        "import sys\n\nfrom IPython import get_ipython\n\n"
        'if "google.colab" in sys.modules:  # elsewhere the package is installed already\n'
        f'    package = "git+{fork.address}@{fork.branch}"\n'
        '    get_ipython().run_line_magic("pip", f"install -q {package}")'
    )
    metadata = {"tags": [COLAB_TAG], "slideshow": {"slide_type": "skip"}}
    cells = [cell for cell in notebook.cells if COLAB_TAG not in cell.metadata.get("tags", [])]
    first_code = next((i for i, cell in enumerate(cells) if cell.cell_type == "code"), len(cells))
    if fork.host == _GITHUB:
        cells.insert(first_code, nbformat.v4.new_code_cell(source, id="colab", metadata=metadata))
    notebook.cells = cells
    for count, cell in enumerate((cell for cell in cells if cell.cell_type == "code"), 1):
        cell.execution_count = count
        for output in cell.outputs:
            if "execution_count" in output:
                output.execution_count = count
