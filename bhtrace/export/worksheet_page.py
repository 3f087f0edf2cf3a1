"""The worksheet as one HTML file, which a browser prints on the two sides of a sheet."""

from html import escape

from bhtrace.experiments.worksheet import INTRODUCTION, TITLE, Task, tasks
from bhtrace.languages import current, labeled, tr, translated
from bhtrace.languages.scripts import is_right_to_left

_STYLE = """
@page { margin: 14mm; }
html { background: #fff; color: #000; font: 10.5pt / 1.35 system-ui, sans-serif; }
body { max-width: 46em; margin: 0 auto; padding: 0.5em; }
header { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; }
h1 { margin: 0; font-size: 1.7em; }
h2 { margin: 1.1em 0 0; font-size: 1.2em; }
p { margin: 0.4em 0; }
section { break-inside: avoid; }
section:nth-of-type(3) { break-before: page; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: 0.45em 0.3em; border: 1px solid #555; text-align: center; }
th { width: 12em; font-weight: normal; text-align: start; }
td { width: 5em; }
ol { margin: 0.6em 0; padding-inline-start: 1.5em; list-style: lower-alpha; }
li p { min-height: 2.3em; margin: 0.2em 0 0.5em; border-bottom: 1px dotted #555; }
b { color: #a01010; }
footer { color: #555; font-size: 0.8em; }
"""


def worksheet_page(answers: bool = False) -> str:
    """In the language in use."""
    title, language = escape(tr("{title}: the teacher's answers", title=TITLE) if answers else tr(TITLE)), current()
    name = "" if answers else f"<span>{escape(translated(labeled(tr('Name'), '_' * 28)))}</span>"
    direction = ' dir="rtl"' * is_right_to_left(title, language.code)
    footer = f"<footer>{escape(tr('This worksheet is model-translated.'))}</footer>\n" * language.model_translated
    sections = "\n".join(_section(number, task, answers) for number, task in enumerate(tasks(), 1))
    return (
        f'<!doctype html>\n<html lang="{escape(language.code)}"{direction}>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n<header><h1>{title}</h1>{name}</header>\n"
        f"<main>\n<p>{escape(tr(INTRODUCTION))}</p>\n{sections}\n</main>\n{footer}</html>\n"
    )


def _section(number: int, task: Task, answers: bool) -> str:
    def answer(text: str) -> str:
        return f"<b>{escape(text)}</b>" if answers else ""

    table, experiment = task.table, task.table.experiment
    values, results = zip(*map(table.cells, table.rows), strict=True)
    rows = "".join(
        f'<tr><th scope="row">{escape(heading)}</th>{"".join(f"<td>{cell}</td>" for cell in cells)}</tr>'
        for heading, cells in zip(table.headings, (map(escape, values), map(answer, results)), strict=True)
    )
    questions = "".join(f"<li>{escape(question)}<p>{answer(text)}</p></li>" for question, text in task.questions)
    heading = escape(f"{number}. {translated(labeled(experiment.button, experiment.title))}")
    opening = f"<h2>{heading}</h2><p>{escape(task.introduction)}</p>"
    return f"<section>{opening}<table>{rows}</table><ol>{questions}</ol></section>"
