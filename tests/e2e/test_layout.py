"""The source's includes point one way. A module is a .c file together with the header of the same name."""
import functools
import graphlib
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
LAYERS = ["server", "api", "libfit"]  # each may use those after it


def search_path(root, source):
    """The folders in which the compiler looks for a header that `source` includes."""
    libfit = root / "libfit"
    layer = root / source.relative_to(root).parts[0]
    return [source.parent, layer, root / "server", root / "api", libfit / "src", libfit / "include",
            libfit / "src/inspect", *libfit.glob("src/*/include"), root / "cmake"]


def included_files(root, source):
    folders = search_path(root, source)
    for name in re.findall(r'^#include "(.+)"', source.read_text(), re.MULTILINE):
        found = next((folder / name for folder in folders if (folder / name).is_file()), None)
        assert found, f"{source} includes {name}, which is nowhere on the search path"
        if found.parent != root / "cmake":  # embedded.h, which belongs to the build and to no layer
            yield found.resolve()


def module_of(root, source):
    return str(source.relative_to(root).with_suffix(""))


@functools.cache
def dependencies(root):
    """For each module, the others whose headers it includes."""
    graph = {}
    for layer in LAYERS:
        for source in sorted((root / layer).rglob("*")):
            if source.suffix in (".c", ".cpp", ".h"):
                module = module_of(root, source)
                used = {module_of(root, header) for header in included_files(root, source)}
                graph.setdefault(module, set()).update(used - {module})
    return graph


def find_ring(graph, layer):
    """Modules of the layer that lead back to the first of them; None where there are none."""
    inside = {module: sorted(used) for module, used in graph.items() if Path(module).parts[0] == layer}
    assert inside, f"there is no source in {layer}"
    try:
        graphlib.TopologicalSorter(inside).prepare()
    except graphlib.CycleError as error:
        return error.args[1][::-1]
    return None


@pytest.mark.parametrize("layer", LAYERS)
def test_no_modules_include_each_other(layer):
    ring = find_ring(dependencies(ROOT), layer)
    assert not ring, " includes ".join(ring)


def test_no_layer_includes_one_above_it():
    def depth(module):
        return LAYERS.index(Path(module).parts[0])

    graph = dependencies(ROOT)
    assert not [(module, used) for module in graph for used in graph[module] if depth(used) < depth(module)]


def test_a_ring_through_source_files_is_found(tmp_path):
    (tmp_path / "api").mkdir()
    for name, used in [("first", "second"), ("second", "third"), ("third", "first")]:
        (tmp_path / f"api/{name}.h").write_text("")
        (tmp_path / f"api/{name}.c").write_text(f'#include "{name}.h"\n#include "{used}.h"\n')
    assert set(find_ring(dependencies(tmp_path.resolve()), "api")) == {"api/first", "api/second", "api/third"}
