"""Small courses for the tests of `ecgteach export`."""

from base64 import b64encode
from io import BytesIO

import nbformat
from bs4 import BeautifulSoup
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image

ALT, SEE = "A grey box.", "The box is grey <all over>."
QUIZ = """**1.** Which?

<details><summary>This one</summary>

✗ **Not so.** Never this.

</details>
<details><summary>That one</summary>

✓ **Right.** Always that.

</details>"""


def text(source, slide_type="subslide", **metadata):
    return new_markdown_cell(source, metadata={"slideshow": {"slide_type": slide_type}, **metadata})


def code(source, *outputs, slide_type="subslide", **metadata):
    metadata |= {"slideshow": {"slide_type": slide_type}}
    metadata.setdefault("figures", [{"alt": ALT, "see": SEE}])
    return new_code_cell(source, outputs=list(outputs), metadata=metadata)


def printed(words):
    return new_output("stream", name="stdout", text=words)


def picture(kind="display_data", plain="<Figure>"):
    Image.new("L", (900, 400), 200).save(png := BytesIO(), "png")
    return new_output(kind, {"image/png": b64encode(png.getvalue()).decode(), "text/plain": plain})


def lab(source):
    return code(source, picture("execute_result", "Lab: a stored still"), tags=["figure-only"])


def write_course(folder, files):
    """`files` has the cells of each notebook, or the text of each page, by its path."""
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, str):
            (folder / name).write_text(content, encoding="utf-8")
        else:
            nbformat.write(new_notebook(cells=content), folder / name)
    return folder


def parsed(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
