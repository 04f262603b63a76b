"""Each command against its library functions. The cases come from `__all__`, so a new function joins them."""

import dataclasses
import functools
import inspect
import json
import os
import re
import shlex
from importlib import import_module

import dask.array
import numpy as np
import pytest

import gpuvision as gv
from gpuvision._cli import values
from gpuvision._cli.app import COMMANDS
from gpuvision._cli.families import FAMILIES
from gpuvision._cli.methods import flag
from gpuvision._cli.outputs import parts_of
from tests.cli.running import run

FUNCTIONS = [
    pytest.param(command, getattr(module, name), id=f"{command}-{name}")
    for command, family in FAMILIES.items()
    for module in (import_module(f"gpuvision.{package}") for package in family.packages)
    for name in module.__all__
    if inspect.isfunction(getattr(module, name))
    and "device" in inspect.signature(getattr(module, name)).parameters
    and name != "train_fuzzy"
]
CROSS = np.array([[0, 1, 0], [1, 1, 1], [0, 1, 0]])
# For the parameters that have no default.
NEEDED = {
    **dict.fromkeys(["kernel", "psf", "footprint", "hit"], CROSS),
    **dict.fromkeys(["kernel_y", "kernel_x"], np.array([1, 2, 4])),
    **dict.fromkeys(["direction", "limit"], np.full((48, 64), 90)),
    **dict.fromkeys(["order", "size", "length", "sigma", "min_size", "colors"], 3),
    "miss": np.array([[1, 0, 0], [0, 0, 0], [0, 0, 0]]),
    "cutoff": 0.2,
    "low": 0.1,
    "high": 0.3,
    "peaks": ((0.1, 0.2),),
    "radii": (1, 2),
    "shape": (48, 64),
}


def parameters(function):
    return list(inspect.signature(function, eval_str=True).parameters.values())


def typed(name, value):
    if isinstance(value, np.ndarray):
        np.save(f"{name}.npy", value)
        return [flag(name), f"{name}.npy"]
    if isinstance(value, bool):
        return [flag(name if value else f"no_{name}")]
    return [flag(name), values.spelled(value)]


def needed(function):
    return {each.name: NEEDED[each.name] for each in parameters(function)[1:] if each.default is each.empty}


def command_line(command, function, arguments, source="photo.png"):
    words = [word for name, value in arguments.items() for word in typed(name, value)]
    return [command, source, "--method", function.__name__, *words]


def test_every_package_of_image_functions_has_a_command():
    packages = {name for name in gv.__all__ if inspect.ismodule(getattr(gv, name))}
    served = {package for family in FAMILIES.values() for package in family.packages}
    assert packages - served == {"data", "io", "metrics", "psf"}
    assert FAMILIES.keys() <= COMMANDS.keys()


def subject(function, photo):
    """An input of the kind that the function takes."""
    make = {
        "spectrum": gv.fourier.rfft2,
        "counts": gv.texture.glcm,
        "probabilities": gv.relaxation.detect_lines,
        "field": gv.relaxation.edge_field,
    }
    if function.__module__.startswith("gpuvision.color"):
        return np.dstack([photo, photo[::-1], ~photo])
    if function.__module__.startswith("gpuvision.morphology"):
        return photo > 120
    return make.get(parameters(function)[0].name, np.asarray)(photo)


@pytest.mark.parametrize(("command", "function"), FUNCTIONS)
def test_the_command_gives_what_the_function_gives(photo, command, function):
    image, arguments = subject(function, photo), needed(function)
    gv.io.write("in.tif", image._asdict() if isinstance(image, tuple) else image)
    expected = function(image, **arguments)
    if command == "threshold" and function.__name__ not in ("compare", "relaxation"):
        expected = (
            ~expected
            if expected.dtype == bool
            else np.digitize(photo, expected, right=True)
            if expected.ndim == 1
            else photo > expected
        )
    if (command, function.__name__) == ("color", "quantize"):
        expected = np.rint(expected[1])[expected[0]]
    parts = parts_of(expected)
    line = command_line(command, function, arguments, "in.tif")
    if np.ndim(next(iter(parts.values()))) < 2 or function.__name__ == "find_peaks":
        assert run(*line, "-o", "out.json").status == 0
        with open("out.json") as file:
            found = parts_of(json.load(file))
        assert found.keys() == parts.keys()
        np.testing.assert_allclose(np.ravel(list(found.values())), np.ravel(list(parts.values())), rtol=1e-6)
    else:
        outcome = run(*line, "-o", "out.npy")
        assert outcome.status == 0, outcome.err
        np.testing.assert_array_equal(np.load("out.npy"), parts.get("", list(parts.values())))


@pytest.mark.parametrize(("command", "function"), FUNCTIONS)
def test_building_a_graph_computes_nothing(photo, command, function):
    """--memory relies on it: the graph that it sizes the chunks by has the whole image in one."""
    image = subject(function, photo)
    lazy = (
        type(image)(*map(dask.array.from_array, image))
        if isinstance(image, tuple)
        else dask.array.from_array(image)
    )
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("it was computed")):
        result = function(lazy, **needed(function))
    assert all(isinstance(part, dask.array.Array) for part in parts_of(result).values())


class Called(Exception):
    """Ends a command at the library's door."""


def another(parameter):
    """A value of the parameter's type that is not its default."""
    if values.is_array(parameter.annotation):
        return NEEDED.get(parameter.name, CROSS)
    default = parameter.default
    if isinstance(default, bool):
        return not default
    if isinstance(default, tuple):
        return default[-2:]
    kind = values.alternatives(parameter.annotation)[0]
    return NEEDED.get(parameter.name) or {int: 7, float: 0.375, str: "other"}.get(kind, default)


@pytest.mark.parametrize(("command", "function"), FUNCTIONS)
def test_every_parameter_arrives_under_its_own_name(photo, monkeypatch, command, function):
    @functools.wraps(function)
    def spy(image, **keywords):
        raise Called(keywords)

    method = FAMILIES[command].methods[function.__name__]
    monkeypatch.setitem(vars(method), "function", spy)
    skipped = ("device", "out", "callback", "method", "channel_axis")
    arguments = {each.name: another(each) for each in parameters(function)[1:] if each.name not in skipped}
    line = command_line(command, function, arguments)
    if "method" in inspect.signature(function).parameters:
        line[3], arguments["method"] = f"{line[3]}:other", "other"
    with pytest.raises(Called) as call:
        run(*line, "-o", "out.tif", "--device", "cpu")
    np.testing.assert_equal({name: call.value.args[0][name] for name in arguments}, arguments)
    assert call.value.args[0]["device"] == "cpu"
    shown = run(command, "--method", function.__name__, "--help").out
    assert all(flag(name) in shown for name in arguments)


@pytest.mark.parametrize("command", FAMILIES)
def test_the_help_lists_every_method_and_its_examples_run(photo, command):
    shown = run(command, "--help").out
    assert all(f"\n    {name} " in shown for name in FAMILIES[command].methods)
    options = re.findall(r"^  (?:-\w, )?(--[\w-]+)", shown.split("Options:")[1], re.MULTILINE)
    assert len(options) == len(set(options))
    os.mkdir("scans")
    for name in ("photo.jpg", "scans/1.tif", "scans/2.tif", "scene.tif"):
        gv.io.write(name, np.dstack([photo] * 3))
    gv.io.write("page.png", photo < 120)
    np.savetxt("kernel.csv", CROSS, delimiter=",")
    examples = re.findall(r"^    gpuvision (.*)", shown.split("Examples:")[1], re.MULTILINE)
    assert examples
    for example in examples:
        outcome = run(*shlex.split(example))
        assert outcome.status == 0, (example, outcome.err)


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("--offsets 0,1", {"offsets": [(0, 1)]}),
        ("--offsets 0,1 --offsets -1,0", {"offsets": [(0, 1), (-1, 0)]}),
        ("--offsets '[(0, 1), (-1, 0)]' --combine none", {"offsets": [(0, 1), (-1, 0)], "combine": None}),
        ("--features asm,mean --features entropy", {"features": ["asm", "mean", "entropy"]}),
        (
            "--features=asm,mean --range -5,300 --step 4",
            {"features": ["asm", "mean"], "range": (-5, 300), "step": 4},
        ),
    ],
)
def test_lists_and_pairs(photo, words, expected):
    assert run("texture", "photo.png", "-o", "out.tif", *shlex.split(words)).status == 0
    np.testing.assert_array_equal(
        gv.io.read("out.tif"), list(gv.texture.glcm_maps(photo, **expected).values())
    )


@pytest.mark.parametrize("text", ["method=quadratic,size=3,5,alpha-t=0.3", "model.json"])
def test_forms_of_a_model(photo, text):
    model = gv.edges.FuzzyModel("quadratic", size=(3, 5), alpha_t=0.3)
    with open("model.json", "w") as file:
        json.dump(dataclasses.asdict(model), file)
    assert run("edges", "photo.png", "-o", "out.npy", "-m", "fuzzy_strength", "--model", text).status == 0
    np.testing.assert_array_equal(np.load("out.npy"), gv.edges.fuzzy_strength(photo, model))


@pytest.mark.parametrize("form", ["motion:5,30", "psf.npy", "psf.tif", "psf.csv", "numbers"])
def test_forms_of_a_kernel(photo, form):
    psf = gv.psf.motion(5, 30)
    gv.io.write("psf.npy", psf)
    gv.io.write("psf.tif", psf)
    np.savetxt("psf.csv", psf, delimiter=";")
    text = values.spelled(psf.tolist()) if form == "numbers" else form
    assert run("filter", "photo.png", "-o", "out.npy", "--kernel", text).status == 0
    np.testing.assert_allclose(np.load("out.npy"), gv.filters.convolve(photo, psf), rtol=1e-6)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("edges photo.png -o a.png --method cany", "Did you mean canny?"),
        ("edges photo.png -o a.png --b 0.5", "canny takes no --b; that is for --method shen_castan"),
        ("edges photo.png -o a.png --method canny:fast", "no variants"),
        ("edges photo.png -o a.png --sigma wide", "--sigma must be a finite number"),
        ("edges photo.png -o a.png --device tpu", "device must be"),
        ("edges photo.png -o a.png --page 2", "photo.png has no page 2"),
        ("edges photo.png -o a.png --band 1", "no band 1"),
        ("edges photo.png -o a.png --memory lots", "such as 2GB"),
        ("edges photo.png -o a.png --stretch 5,5", "LOW below HIGH"),
        ("edges photo.png -o a.gif", "a.gif names no format"),
        ("edges photo.png", "with -o"),
        ("edges absent.png -o a.png", "absent.png: No such file"),
        ("edges '*.jpg' -o out", "no images in *.jpg"),
        ("restore photo.png -o a.png", "wiener needs --psf"),
        ("restore photo.png -o a.png --psf motion", "motion:LENGTH[,ANGLE]"),
        ("restore photo.png -o a.png --psf motion:-3", "--psf: length must be"),
        ("restore photo.png -o a.png --psf blur.csv", "there is no file blur.csv"),
        ("restore photo.png -o a.png --method estimate_noise", "write .json"),
        ("filter photo.png -o a.png --kernel '1,2;3'", "differ in length"),
        ("texture photo.png -o a.tif --step none", "--step must be"),
        ("morph photo.png -o a.png --method thin:other", "zhang_suen"),
    ],
)
def test_mistakes_get_one_plain_line(photo, line, message):
    outcome = run(*shlex.split(line))
    assert outcome.status == 1
    assert message in outcome.err
    assert outcome.err.count("\n") == 1
    assert os.listdir() == ["photo.png"]
