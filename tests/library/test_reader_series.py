"""Several sensors, stations or specimens in one table are never merged. All files are our own."""

import json

import pytest
from click.testing import CliRunner

from ssfbm import UnreadableError, read_measurement
from ssfbm._cli.main import main

FIRST, SECOND = [33, 33.5, 34, 34.5, 35], [86, 85.5, 85, 84.5, 84]


def rows(layout, label, values, minute=0, day=14):
    return [
        layout.format(label=label, t=f"2024-03-{day} 1{n}:0{minute}", h=n, rh=rh, n=n + 1)
        for n, rh in enumerate(values)
    ]


def stacked(header, layout, one="A", other="B", between=(), **later):
    return [header, *rows(layout, one, FIRST), *between, *rows(layout, other, SECOND, **later)]


def interleaved(header, layout, one="A", other="B", **later):
    pairs = zip(rows(layout, one, FIRST), rows(layout, other, SECOND, **later), strict=True)
    return [header, *(row for pair in pairs for row in pair)]


FILES = {
    "stations, stacked": (stacked("station,valid,relh", "{label},{t},{rh}"), ["A", "B"]),
    "stations by number": (stacked("STATIONS_ID;MESS_DATUM;RF_TU", "{label};{t};{rh}", 44, 73), ["44", "73"]),
    "a number and a code": (interleaved("Station,Date,RH", "{label},{t},{rh}", 44, "P12"), ["44", "P12"]),
    "one specimen after the other": (stacked("Zeit;Feuchte;Probe Nr.", "{t};{rh};{label}", 1, 2, day=15), ["1", "2"]),
    "samples by number": (stacked("Sample,Time [h],RH", "{label},{h},{rh}", 7, 8), ["7", "8"]),
    "sensors at their own times": (interleaved("ts,device_id,humidity", "{t},{label},{rh}", 1, 2, minute=4), ["1", "2"]),
    "an unknown name, at the same times": (interleaved("Time,Czujnik,RH", "{t},{label},{rh}"), ["A", "B"]),
    "an unknown name, at their own times": (interleaved("Time,Where,RH", "{t},{label},{rh}", minute=4), ["A", "B"]),
    "an unknown name and numbers": (interleaved("Time,Addr,RH", "{t},{label},{rh}", 64, 65), ["64", "65"]),
    "depths, with a unit": (interleaved("Time,Depth [mm],RH", "{t},{label},{rh}", 2.5, 10), ["2.5", "10"]),
    "newest first": (["Date,Logger,RH", *interleaved("", "{t},{label},{rh}")[:0:-1]], ["B", "A"]),
    "a label in two spellings": ([*stacked("Room,Date,RH", "{label},{t},{rh}")[:-1], "b,2024-03-14 14:00,84"], ["A", "B"]),
    "a label in its first row only": (
        ["Specimen,t [h],RH", "A,0,33", *rows(",{n},{rh}", "", FIRST[1:]), "B,0,86", *rows(",{n},{rh}", "", SECOND[1:])], ["A", "B"]),
    "one value a row": (interleaved("time,room,variable,value", "{t},{label},temp,20\n{t},{label},humidity,{rh}"), ["A", "B"]),
    "titles": (["Specimen: A", *stacked("Date,RH", "{t},{rh}", between=["", "Specimen: B", "Date,RH"], day=15)], ["Specimen: A", "Specimen: B"]),
    "titles in cells": (["Probe;1", *stacked("t [h];RH", "{h};{rh}", between=["Probe;2"])], ["Probe 1", "Probe 2"]),
    "a time that starts again": (stacked("t [h],RH", "{h},{rh}"), ["from line 2", "from line 7"]),
    "dates that start again": (stacked("Date,RH", "{t},{rh}", between=["Date,RH"], minute=4), ["from line 2", "from line 8"]),
    "no label, at the same times": (interleaved("Date,RH", "{t},{rh}"), ["row 1 of each time", "row 2 of each time"]),
}  # fmt: skip


@pytest.mark.parametrize("layout", FILES)
def test_series_are_listed_and_one_can_be_picked(layout):
    lines, labels = FILES[layout]
    data = "\n".join(lines).encode()
    with pytest.raises(UnreadableError, match=f"2 series.* 1: {labels[0]}, 2: {labels[1]}$") as refusal:
        read_measurement(data)
    assert refusal.value.reading.series == labels
    picked = [read_measurement(data, series=label.lower()) for label in labels]
    assert sorted(each.humidity.tolist() for each in picked) == [FIRST, SECOND]
    assert [(each.duration_s, each.reading.warnings) for each in picked] == [(4 * 3600, [])] * 2
    again = read_measurement(data, **picked[1].reading.choices)
    assert again.humidity.tolist() == picked[1].humidity.tolist()


def test_two_columns_may_label_a_series_between_them():
    lines = ["Site,Sensor,Date,RH"]
    for number, label in enumerate(["Hall,1", "Hall,2", "Roof,1", "Roof,2"]):
        lines += rows("{label},{t},{rh}", label, [40 + number] * 3)
    measurement = read_measurement("\n".join(lines).encode(), series=3)
    assert measurement.reading.series == ["Hall / 1", "Hall / 2", "Roof / 1", "Roof / 2"]
    assert measurement.humidity.tolist() == [42] * 3


ONE_SERIES = {
    "phases that take turns": interleaved("Date,Phase,RH", "{t},{label},{rh}", "dry", "wet", minute=4),
    "a set value that takes turns": interleaved("Date,Program,RH", "{t},{label},{rh}", 35, 85, minute=4),
    "a counter named sample": stacked("Sample,Date,RH", "{n},{t},{rh}", day=15),
    "a remark that changes": stacked("Date,Weather,RH", "{t},{label},{rh}", "sun", "fog", day=15),
    "a sensor's temperature": stacked("Date,Sensor,RH", "{t},{label},{rh}", 20.5, 21.5, day=15),
    "a jump at one time": ["t [h],Step,RH", *rows("{h},1,{rh}", "", FIRST), *(f"{4 + n},2,{rh}" for n, rh in enumerate(SECOND))],
    "jumps between two levels": ["t [h],Level,RH", *(f"{(n + 1) // 2},{'ab'[n // 2 % 2]},{35 + n // 2 % 2 * 50}" for n in range(10))],
    "a flag for summer time": ["Date,Summer,RH", *(f"2024-10-27 02:{n % 5 * 12:02},{int(n < 5)},{50 + n}" for n in range(10))],
    "titles that say the same": ["Logger: 7", "Specimen: A", *stacked("Date,RH", "{t},{rh}", between=["Specimen: A", "Test time: 5 h"], day=15)],
    "days in the wrong order": stacked("Date,RH", "{t},{rh}", day=13),
    "a logger read out twice": ["Date,RH", *rows("{t},{rh}", "", FIRST) * 2],
}  # fmt: skip


@pytest.mark.parametrize("layout", ONE_SERIES)
def test_one_series_stays_whole(layout):
    measurement = read_measurement("\n".join(ONE_SERIES[layout]).encode())
    assert (len(measurement.time), measurement.reading.series) == (10, [])


def test_the_column_that_tells_series_apart_can_be_chosen():
    moved = "\n".join(stacked("Date,Location,RH", "{t},{label},{rh}", day=15)).encode()
    assert read_measurement(moved, series_column="none").humidity.tolist() == FIRST + SECOND
    phases = "\n".join(ONE_SERIES["phases that take turns"]).encode()
    assert read_measurement(phases, series_column="Phase", series="wet").humidity.tolist() == SECOND


def test_a_series_is_picked_in_the_shell(tmp_path):
    path = tmp_path / "boards.csv"
    path.write_text("Specimen,t [h],MC [%]\noak,0,8\nash,0,9\noak,1,12\nash,1,15")

    def inspect(*options):
        return CliRunner().invoke(main, ["inspect", str(path), "--json", *options], catch_exceptions=False)

    assert "1: oak, 2: ash" in inspect().stderr
    assert "'elm' is not in the table" in inspect("--series", "elm").stderr
    assert "load_unit has no column" in inspect("--series", "ash", "--load-unit", "N").stderr
    report = json.loads(inspect("--series", "ash").stdout)
    assert report["moisture_content"] == {"min": 9, "max": 15, "mean": 12, "unit": "%"}
    assert report["series"] == ["oak", "ash"]
