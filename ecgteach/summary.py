"""A result in words: as plain text, and as HTML. Text from a file stays text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from textwrap import fill

from ecgteach.diagnosis.finding import UNKNOWN, Finding

DISCLAIMER = "These are ECG patterns, for teaching. They do not say that anyone is ill, or is well."


@dataclass(frozen=True)
class Summary:
    """What is shown of an analysis. `measures` holds each key number, with its unit, by name."""

    heading: str
    measures: dict[str, str]
    note: str
    findings: list[Finding]
    checks: list[Finding]
    warnings: list[str]

    def as_text(self) -> str:
        """Return what `print(analysis)` shows."""
        # A line must not break inside a number, so its spaces wait until the text is filled.
        numbers = ", ".join(f"{n} {v}".replace(" ", "\0") for n, v in self.measures.items())
        lines = [self.heading, fill(numbers, 100, break_on_hyphens=False).replace("\0", " ")]
        findings = [f"{f.title}. {f.evidence} Limit: {f.limit}." for f in self.findings]
        items = {"Findings": findings or [self._no_findings()], "Warnings": self.warnings}
        for title, sentences in items.items():
            if sentences:
                lines.append(title)
                lines += [
                    fill(s, 100, initial_indent="  - ", subsequent_indent="    ") for s in sentences
                ]
        # A name from a file must not be able to steer the terminal.
        text = "\n".join([*lines, DISCLAIMER])
        return "".join(c for c in text if c.isprintable() or c == "\n")

    def as_html(self) -> str:
        """Return what a notebook shows."""
        numbers = " &nbsp;·&nbsp; ".join(
            f"{escape(name)}: <b>{escape(value)}</b>" for name, value in self.measures.items()
        )
        note = f"<p>{escape(self.note)}</p>" if self.note else ""
        rows = [(f.title, f.evidence, f.limit, f.source) for f in self.findings]
        findings = html_table(["Finding", "Evidence", "Limit", "Rule from"], rows)
        warnings = "".join(f"<li>{escape(warning)}</li>" for warning in self.warnings)
        return (
            # The two classes stop JupyterLab from reading a file's dollar signs as mathematics.
            '<div class="tex2jax_ignore mathjax_ignore" style="max-width:900px">'
            f"<p><b>{escape(self.heading)}</b></p><p>{numbers}</p>{note}"
            f"{findings if rows else f'<p>{escape(self._no_findings())}</p>'}"
            f"{f'<ul>{warnings}</ul>' if warnings else ''}<p><i>{DISCLAIMER}</i></p></div>"
        )

    def _no_findings(self) -> str:
        judged, count = sum(check.status != UNKNOWN for check in self.checks), len(self.checks)
        if judged == 0:
            return "Nothing could be judged."
        return f"Nothing to report from the {judged} of {count} checks that could be made."


def html_table(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a table in HTML, with every cell escaped."""

    def row(cells: Sequence[object], tag: str) -> str:
        inner = "".join(f'<{tag} style="text-align:left">{escape(str(c))}</{tag}>' for c in cells)
        return f"<tr>{inner}</tr>"

    body = "".join(row(cells, "td") for cells in rows)
    head = f"<thead>{row(columns, 'th')}</thead>"
    return f'<table style="margin-left:0;table-layout:auto">{head}<tbody>{body}</tbody></table>'
