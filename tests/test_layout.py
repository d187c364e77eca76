"""The shape of the code that CONTRIBUTING.md describes."""

import ast
import graphlib
from collections import defaultdict
from pathlib import Path

ROOT = Path(__file__).parents[1]

ENGINE = {"native", "chunking", "align"}
MAIN_JOB = ENGINE | {"stream", "pipeline"}
EVERYTHING = MAIN_JOB | {"report", "delta", "dump", "distance", "markup", "cli"}

# Any folder may also import itself and `errors`.
MAY_IMPORT = {
    "errors": set(),
    "native": set(),
    "stream": set(),
    "chunking": {"native"},
    "align": {"native", "chunking"},
    "pipeline": MAIN_JOB,
    "report": MAIN_JOB,
    "delta": {"native", "stream", "chunking"},
    "dump": MAIN_JOB | {"report"},
    "distance": ENGINE,
    "markup": ENGINE,
    "cli": EVERYTHING,
    "api": EVERYTHING,
}

# Inside a folder, a part may import only the parts of earlier rows. "" is the folder's other files.
ROWS = {
    "stream": [[""], ["io"], ["git"], ["mediawiki", "records"], ["changes"], ["detect"]],
    "report": [[""], ["text"], ["compare"], ["origins"], ["render"], ["functions.py"], ["__init__.py"]],
    "report/compare": [
        [""],
        ["moves"],
        ["code", "prose"],
        ["stages.py"],
        ["hunks.py"],
        ["item_view.py"],
        ["whole_change.py"],
        ["moved_edits.py"],
    ],
    "report/origins": [
        [""],
        ["words"],
        ["lines"],
        ["blame.py"],
        ["folder_blame.py", "log", "state"],
        ["authorship.py"],
        ["continuing.py"],
    ],
    "report/render": [[""], ["layout"], ["terminal", "html", "formats"]],
    "cli": [[""], ["terminal"], ["sources"], ["show"], ["commands"], ["main.py"], ["git_blame.py"], ["git_program.py"]],
}

MODULES = {
    path.relative_to(ROOT): ast.parse(path.read_text("utf-8"))
    for folder in MAY_IMPORT
    for path in (ROOT / folder).rglob("*.py")
}


def file_of(parts):
    """The file that defines a dotted name."""
    while parts:
        for file in Path(*parts[:-1], f"{parts[-1]}.py"), Path(*parts, "__init__.py"):
            if file in MODULES:
                return file
        parts = parts[:-1]
    return None


def imports():
    """The importing file, the file imported from (None for an absolute import of bdiff), and the name."""
    for path, tree in MODULES.items():
        package = () if path.parts[0] == "api" else path.parent.parts  # api/ installs as the top
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom) and node.level:
                module = (*package[: len(package) + 1 - node.level], *filter(None, (node.module or "").split(".")))
                yield from ((path, file_of((*module, alias.name)), alias.name) for alias in node.names)
            elif isinstance(node, ast.Import | ast.ImportFrom):
                modules = [node.module] if isinstance(node, ast.ImportFrom) else [alias.name for alias in node.names]
                yield from ((path, None, module) for module in modules if module.split(".")[0] == "bdiff")


IMPORTS = list(imports())


def test_imports_are_relative_and_run_one_way_between_folders():
    assert len(IMPORTS) > 500
    assert [path for path, source, _ in IMPORTS if source is None] == []
    edges = {(path, path.parts[0], source.parts[0]) for path, source, _ in IMPORTS}
    assert [(path, target) for path, own, target in edges if target not in MAY_IMPORT[own] | {own, "errors"}] == []


def row_and_part(path, folder):
    first, *rest = path.relative_to(folder).parts
    rows = {part: k for k, row in enumerate(ROWS[folder]) for part in row}
    return (rows[first], first) if rest or first in rows else (rows[""], "")


def test_imports_run_one_way_inside_a_folder():
    edges = [
        (path, source, row_and_part(path, folder), row_and_part(source, folder))
        for folder in ROWS
        for path, source, _ in IMPORTS
        if path.is_relative_to(folder) and source.is_relative_to(folder)
    ]
    assert len(edges) > 300
    assert {(path, source) for path, source, own, other in edges if other != own and other[0] >= own[0]} == set()


def test_no_files_import_each_other_in_a_circle():
    graph = defaultdict(set)
    for path, source, _ in IMPORTS:
        graph[path].add(source)
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > 200


def test_drawing_compares_nothing_and_tracing_does_not_use_the_view():
    def used_by(folder):
        sources = {source for path, source, _ in IMPORTS if path.is_relative_to(folder)}
        return {source.name for source in sources if source.is_relative_to("report/compare")}

    assert used_by("report/render") == {"view.py"}
    assert used_by("report/origins") == set()


def test_parsed_arguments_stay_in_the_commands():
    users = {path.parent for path in MODULES if "argparse" in ast.dump(MODULES[path]).replace("'", " ").split()}
    assert users == {Path("cli/commands")}


def test_no_module_imports_a_private_name():
    assert [(path, name) for path, _, name in IMPORTS if name.startswith("_")] == []


def test_no_two_classes_have_one_name():
    homes = defaultdict(list)
    for path, tree in MODULES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                homes[node.name.lstrip("_")].append(path)
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
