"""The shipped examples, and how they are copied into a project."""

from collections.abc import Mapping
from functools import cache

from station_abm.files.document import dump_document, read_document
from station_abm.files.source import File, Uploads, bare_name, examples_folder
from station_abm.project.project import Project, name_for
from station_abm.scenario import Draft

_EVERYDAY_NAMES = ("sort.yaml",)


@cache
def shipped() -> dict[str, bytes]:
    """The examples' files, by their bare names.

    Of two namesakes, the first has its folder's name too. So has a file that is named as users name theirs.
    """
    paths = sorted(examples_folder().rglob("*.*"))
    last_of_name = {path.name: path for path in paths}
    files = {}
    for path in paths:
        is_unique = last_of_name[path.name] == path and path.name not in _EVERYDAY_NAMES
        name = path.name if is_unique else f"{path.parent.name}-{path.name}"
        files[name] = path.read_bytes()
    return files


def shipped_yaml() -> list[File]:
    """The shipped scenarios, layouts and exercises."""
    folder = Uploads(shipped())
    return [folder.read(name) for name in shipped() if name.endswith(".yaml")]


def with_shipped(uploads: Mapping[str, bytes]) -> Uploads:
    """A folder of the shipped files and a visitor's own, which replace any of the same name."""
    return Uploads({**shipped(), **uploads})


def with_example(project: Project, name: str) -> tuple[Project, str]:
    """A copy that has a shipped file, with all that it names, and the name that the file got.

    Nothing of the user's is replaced: where a name is taken by other contents, the example gets another.
    """
    file = Uploads(shipped()).read(name)
    data = file.data
    kind = None
    if name.endswith(".yaml") and "kind" in read_document(file).data:
        draft = Draft.read(file)
        kind = draft.settings.kind
        renamed = {}
        for key, named in draft.files().items():
            if key == "scenario":
                continue
            project, its_name = with_example(project, named.name)
            if its_name != draft.settings.named_files()[key]:  # also if it stood in another folder
                renamed[key] = its_name
        if renamed:
            data = dump_document(draft.changed(renamed).document.data)
    own_name = name_for(bare_name(name), data, project.files)
    if kind:
        return project.with_scenario(own_name, kind, data), own_name
    return project.with_files({own_name: data}), own_name
