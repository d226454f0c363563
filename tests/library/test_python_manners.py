"""Short reprs, files by their path, and wrong types."""

import os

import pytest

import ssfbm
from ssfbm import InputError, Measurement, Scenario, cycling, drive, preset, simulate, studies, with_material

LONG = preset("spruce-radial").replace(fibers=200, duration_factor=1000)
LOG = Measurement(time=range(900), time_unit="h", humidity=[60] * 900)


def test_a_protocol_is_a_tuple_that_knows_itself():
    steps = cycling(-0.4, under=3, dry_moisture=0.2, wet_moisture=0.9)
    protocol = Scenario(protocol=iter(steps)).protocol
    assert (protocol, hash(protocol), protocol[1:]) == (steps, hash(steps), steps[1:])
    assert (protocol.duration, protocol.peak_load, protocol.cycles) == (70, -0.4, 3)
    assert (protocol.start_moisture, protocol.moisture_range) == (0.2, (0.2, 0.9))
    assert protocol._rescaled(load=0.1, duration_factor=2) == cycling(
        0.1, under=3, wet_time=20, dry_time=20, dry_moisture=0.2, wet_moisture=0.9
    )


def test_a_repr_is_a_few_lines_and_shows_the_doubts():
    result, study = simulate(LONG), studies.ensemble(LONG, seeds=2)
    for each in LONG, result, study, LONG.protocol, LONG.calibration, LOG, drive(LONG, LOG):
        assert len(repr(each)) < 1000
    assert repr(result.fibers()).startswith("<Fibers: 200 entries of stress, slip")
    for each in LONG, result, study:
        assert "goes beyond the tests" in repr(each)
    assert " years" in repr(LONG)
    assert "with swelling=0.3" in repr(Scenario().replace(swelling=0.3))


def test_the_types_that_users_are_handed_are_exported():
    result = simulate(preset("fatigue").replace(fibers=200, load=0.6))
    handed = result.failure, result.avalanches, result.fibers(), result.fiber_history(0), LOG.reading
    for each in (*handed, LONG.protocol, LONG.doubts[0], drive(LONG, LOG)):
        assert type(each).__name__ in ssfbm.__all__


def test_a_scenario_is_saved_through_a_link_and_keeps_the_files_mode(tmp_path):
    file, link = tmp_path / "mine.json", tmp_path / "link.json"
    Scenario().save(str(file))
    file.chmod(0o640)
    link.symlink_to(file)
    LONG.replace(name="Fichte, längs").save(link)
    assert Scenario.load(file) == LONG.replace(name="Fichte, längs")
    assert (link.is_symlink(), file.stat().st_mode & 0o777) == (True, 0o640)


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    file = tmp_path / "mine.json"
    Scenario().save(file)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*mine\.json"):
        LONG.save(file)
    assert (Scenario.load(file), list(tmp_path.iterdir())) == (Scenario(), [file])


def test_a_presets_name_or_a_path_stands_for_a_scenario(tmp_path):
    LONG.save(tmp_path / "mine.json")
    assert with_material(tmp_path / "mine.json", "spruce-shear") == with_material(
        LONG, preset("spruce-shear")
    )
    assert drive("spruce-radial", LOG) == drive(preset("spruce-radial"), LOG)
    assert studies.sweep("recovery", {"fibers": [100]}).scenario == preset("recovery")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: studies.ensemble("fatige"), "did you mean fatigue"),
        (lambda: studies.fatigue(None), "expected a Scenario, a preset's name or a path, not None"),
        (lambda: studies.strength(drive(LONG, LOG)), "pass its .scenario"),
        (lambda: studies.softening(LONG.to_json()), "there is no file or preset"),
        (lambda: studies.sweep(LONG, ["load"]), "expected a dict"),
        (lambda: drive(LONG, "log.csv"), "read_measurement makes one"),
        (lambda: LOG.nrmse(LONG), "expected a Result"),
        (lambda: LONG.replace(material="spruce-shear", swelling=1), "material must be an object"),
        (lambda: Scenario.from_json({}), "expected a scenario file's text"),
        (lambda: LONG.save(None), "expected a path"),
    ],
)
def test_a_wrong_type_gets_an_input_error(call, message):
    with pytest.raises(InputError, match=message):
        call()
