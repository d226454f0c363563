"""The reader guesses only on evidence, and mends only what it has understood. All files are our own."""

import io
import random
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from ssfbm import InputError, UnreadableError, read_measurement

HUMIDITY = [55.5, 61.2, 68.4, 74.9, 79.3, 80.1, 76.6, 70.2, 62.8, 54.1, 47.7, 44.9]
MICROSTRAIN = [1510, 1720, 1880, 2010, 2110, 2190, 2250, 2300, 2340, 2370, 2390, 2405]
START = datetime(2023, 6, 14, 7)


def lines(layout, hours=2):
    """`layout` may use the row's number n, its hour h, its moment at, rh, and the strain as micro and percent."""
    return [
        layout.format(
            n=n, label=n + 301, h=hours * n, at=START + timedelta(hours=hours * n), rh=rh, micro=micro,
            percent=micro / 1e4, days=hours * n // 24, rest=hours * n % 24, sparse="" if n % 4 else 60 + n,
        )
        for n, (rh, micro) in enumerate(zip(HUMIDITY, MICROSTRAIN, strict=True))
    ]  # fmt: skip


def file(header, layout, hours=2):
    return "\n".join([header, *lines(layout, hours)]).encode()


def known(values):
    return values[~np.isnan(values)]


def kinds(measurement):
    return [getattr(warning, "kind", "other") for warning in measurement.reading.warnings]


SETTINGS = "".join(f"\nSetting {letter}\tdefault\tdefault" for letter in "abcdefghijklmnopqrstuvwxyz")
# Each holds HUMIDITY and MICROSTRAIN over 22 hours, and no load.
LAYOUTS = {
    "a channel's number": file("TIMESTAMP,RH(1),Strain(1)\nTS,%,microstrain", "{at},{rh},{micro}"),
    "a channel's number in square brackets": file("Time;RH;Strain[1]\nh;%;µm/m", "{h};{rh};{micro}"),
    "a gauge's letter": file("Time,RH_S,Strain (N)\n[h],[%],[ue]", "{h},{rh},{micro}"),
    "creep": file("Zeit [h];rF [%];Kriechen [mm/m];Kriechzahl [-]", "{h};{rh};{micro}e-3;0.{n}"),
    "relative creep": file("t [h],RH,Relative creep [%],Creep [%]", "{h},{rh},{n},{percent}"),
    "a step with its unit in words": file("7200 ; time step in s\nRH;Strain [%]", "{rh};{percent}"),
    "flags": file("Date,RH,QC,Strain [%],Q", "{at},{rh},N,{percent},g"),
    "flags without names": file("Date,RH,,Strain [%]", "{at},{rh},S,{percent}"),
    "a modulus": file("t [h],E [MPa],Stress modulus (MPa),RH,Strain [%]", "{h},9000,8000,{rh},{percent}"),
    "pressure and irradiance": file("time,Gb(n),Air pressure [MPa],Load (kW),RH,Strain [%]", "{at},{n},0.1,3,{rh},{percent}"),
    "a sparse mean": file("Date,RH mean [%],Humidity,Strain [%]", "{at},{sparse},{rh},{percent}"),
    "a sparse hand reading": file("Date,RH hand [%],RH logger [%],Strain [%]", "{at},{sparse},{rh},{percent}"),
    "row labels": file("hours,temp,rh,strain_pct", "{label},{h},20.{n},{rh},{percent}"),
    "row labels and closing separators": file("hours,temp,rh,strain_pct,", "{label}.0,{h},20.{n},{rh},{percent},"),
    "row labels among spaces": file('"temp" "rh" "strain_pct" "hours"', '"{label}" 20.{n} {rh} {percent} {h}'),
    "row labels of text": file("time\ttemp\trh\tstrain_pct", "obs{n}\t{at}\t21\t{rh}\t{percent}"),
    "row labels before dates": file("time;temp;rh;strain_pct", "{label};{at};21;{rh};{percent}"),
    "a last column without a name": file("hours,rh,strain_pct", "{h},{rh},{percent},20.{n}"),
    "many settings": file("Time\tRH\tStrain\nh\t%\tµm/m" + SETTINGS, "{h}\t{rh}\t{micro}"),
    "settings that name quantities": file(
        "Time\tRH\tStrain\nh\t%\tµm/m\nRate\t50\t50" + "\nSensor: time\tSensor: humidity\tSensor: strain gauge" * 7, "{h}\t{rh}\t{micro}"),
    "a stamp and a stopwatch": file("Stamp,Clock 2,RH,Strain [%]", "{at},{h}:00:00,{rh},{percent}"),
    "a date and a stopwatch": file("Date,Run time,RH,Strain [%]", "{at:%F},{h}:00:00,{rh},{percent}"),
    "a stopwatch before the clock": file("Date,Elapsed,Time,RH,Strain [%]", "{at:%F},{h}:00:00,{at:%T},{rh},{percent}"),
    "the same time twice": file("Date,RH,Elapsed [h],Strain [%]", "{at},{rh},{h},{percent}"),
    "the time of a maximum": file("Date,RH,T_TMx,Strain [%]", "{at},{rh},2023-06-14 05:{label:.0f},{percent}"),
    "a step before its label": file("120 min sampling interval\nRH\tStrain [%]", "{rh}\t{percent}"),
    "a step in a cell before its label": file("2;Zeitschritt [h]\n\nHREL;Strain [%]", "{rh};{percent}"),
    "units in the cells": file("Time,Humidity,Strain", "{h} hours,{rh} %H,{micro} µε"),
    "other units in the cells": file("Time;Humidity;Strain", "{h}h;{rh}RH%;{micro}e-3 mm/m"),
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
def test_names_units_and_values_are_weighed_together(layout):
    measurement = read_measurement(LAYOUTS[layout])
    assert_allclose([measurement.humidity, 1e6 * measurement.strain], [HUMIDITY, MICROSTRAIN])
    assert (measurement.duration_s, measurement.load) == (22 * 3600, None)


def test_a_unit_alone_makes_a_suggestion():
    reading = read_measurement(file("t [h],Strain [%],S1 [MPa],Ch 4 [%]", "{h},{percent},3,{rh}")).reading
    assert reading.unused == ["S1 [MPa]", "Ch 4 [%]"]
    assert reading.suggestions == {"humidity_column": "Ch 4 [%]", "load_column": "S1 [MPa]"}
    with pytest.raises(UnreadableError, match="no column"):
        read_measurement(file("t [h],Thermal expansion [µm/m],Modulus [MPa]", "{h},{micro},900"))


@pytest.mark.parametrize(
    ("header", "layout", "hours", "seconds"),
    [
        ("Days,Hours,Minutes,RH", "{days},{rest},{n},{rh}", 7, 77 * 3600 + 660),
        ("d;h;RH", "{days};{rest};{rh}", 7, 77 * 3600),
        ("Zeit [min];Zeit [s];RH", "{days};{rest};{rh}", 7, 3 * 60 + 5),
        ("Tage;Uhrzeit;RH", "{days};{rest}:00;{rh}", 7, 77 * 3600),
        ("Time [d],Time [h],RH", "{days},{h},{rh}", 24, 264 * 3600),
        ("Days,Hours,RH", "{n}.0,{h},{rh}", 24, 264 * 3600),
    ],
)
def test_parts_of_a_time_are_added_but_one_time_in_two_units_is_not(header, layout, hours, seconds):
    assert read_measurement(file(header, layout, hours)).duration_s == pytest.approx(seconds)


@pytest.mark.parametrize(
    ("header", "strain", "humidity"),
    [
        ("Time [h],Strain [%],Time [h],RH", "{h},{percent}", "{h},{rh}"),
        ("t [h],Strain [%],,Logger time [min],RH", "{h},{percent},", "{minutes},{rh}"),
        ("Strain [%],Time [h],RH,Time [h]", "{percent},{h}", "{rh},{h}"),
        ("Date,Time,Strain [%],Date,Time,RH", "{at:%F,%T},{percent}", "{at:%F,%T},{rh}"),
        ("Elapsed [h],Strain [%],Logged,RH", "{h},{percent}", "{at},{rh}"),
    ],
)
@pytest.mark.parametrize("strain_rows", [4, 12])
def test_each_quantity_is_read_on_its_own_time(header, strain, humidity, strain_rows):
    left = lines(strain, 1)[:strain_rows] + ["," * lines(strain)[0].count(",")] * (12 - strain_rows)
    right = lines(humidity.replace("minutes", "h"), 180 if "minutes" in humidity else 3)
    data = "\n".join([header, *map(",".join, zip(left, right, strict=True))]).encode()
    guessed = read_measurement(data)
    for measurement in guessed, read_measurement(data, **guessed.reading.choices):
        hours = measurement.time * measurement.duration_s / measurement.time[-1] / 3600
        assert_allclose(hours[~np.isnan(measurement.strain)], range(strain_rows))
        assert_allclose(hours[~np.isnan(measurement.humidity)], range(0, 36, 3))
        assert_allclose(known(measurement.humidity), HUMIDITY)


def test_a_time_may_be_named_for_its_quantity():
    measurement = read_measurement(file("t_strain [h],t_RH [h],Strain [%],RH", "{n},{h},{percent},{rh}"))
    assert measurement.time[~np.isnan(measurement.humidity)].tolist() == list(range(0, 24, 2))
    assert measurement.time[~np.isnan(measurement.strain)].tolist() == list(range(12))


def test_a_second_time_that_is_not_used_is_warned_of():
    data = file("Time [h],Strain [%],Logger time,RH", "{n},{percent},{h},{rh}")
    assert kinds(read_measurement(data)) == ["own_time"]
    assert read_measurement(data, humidity_time_column=3).duration_s == 22 * 3600


def test_zeros_that_fill_a_column_up_are_no_rows():
    measurement = read_measurement(file("t [h],Strain [µm/m]", "{h},{micro}") + b"\n0,0" * 5)
    assert_allclose(1e6 * measurement.strain, MICROSTRAIN)


@pytest.mark.parametrize("month", [3, 12])  # in December the swapped dates still rise
def test_days_and_months_that_a_spreadsheet_swapped_are_swapped_back(month):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Date", "RH"])
    for day, humidity in enumerate(HUMIDITY, 6):
        book.active.append([datetime(2023, day, month) if day <= 12 else f"{day}/{month}/2023", humidity])
    book.save(saved)
    measurement = read_measurement(saved.getvalue())
    assert (measurement.duration_s, measurement.humidity.tolist()) == (11 * 86_400, HUMIDITY)
    assert kinds(measurement) == ["swapped_dates"]


@pytest.mark.parametrize("place", [0, 5, 12])
def test_marker_rows_are_dropped_wherever_they_stand(place):
    rows = lines("{h},{rh}")
    rows.insert(place, "-1,25")
    measurement = read_measurement("\n".join(["Time [min],RH", *rows]).encode())
    assert (measurement.humidity.tolist(), measurement.reading.dropped) == (
        HUMIDITY,
        {"a negative time": [place + 2]},
    )


def test_times_before_a_trigger_are_kept():
    assert read_measurement(b"t [s],Load\n-2,0\n-1,0\n0,5\n1,5\n2,5").duration_s == 4


def test_rows_that_are_sorted_are_named():
    rows = lines("{at},{rh}")
    rows.insert(7, rows.pop(3))
    measurement = read_measurement("\n".join(["Date,RH", *rows]).encode())
    assert measurement.humidity.tolist() == HUMIDITY
    assert "moved line 9, by up to 4 rows" in measurement.reading.warnings[0]


@pytest.mark.parametrize("wrong", [[5], [11], [7, 8, 9, 10, 11]])
def test_sorting_that_would_change_the_length_is_refused(wrong):
    rows = [row.replace("2023", "2001") if n in wrong else row for n, row in enumerate(lines("{at},{rh}"))]
    data = "\n".join(["Date,RH", *rows]).encode()
    with pytest.raises(UnreadableError, match=f"goes back .* to line {wrong[0] + 2}. Sorting would stretch"):
        read_measurement(data)
    assert len(read_measurement(data, drop_lines=[n + 2 for n in wrong]).time) == 12 - len(wrong)
    assert read_measurement(data, row_order="sort").duration_s > 20 * 3e7


def with_strains(changes):
    strains = [changes.get(n, micro) for n, micro in enumerate(MICROSTRAIN)]
    return ("t [h],Strain [µm/m]\n" + "".join(f"{n},{micro}\n" for n, micro in enumerate(strains))).encode()


@pytest.mark.parametrize(
    "changes",
    [{4: -7999}, {0: 6999}, {11: 32767}, {11: -1e6}, dict.fromkeys(range(6, 12), -6999), {3: 81234}, {3: 9e5, 5: -41000}, {6: 8100, 7: 8350}],
)  # fmt: skip
def test_marks_and_spikes_are_dropped_with_their_lines(changes):
    measurement = read_measurement(with_strains(changes))
    assert_allclose(
        1e6 * measurement.strain, [micro for n, micro in enumerate(MICROSTRAIN) if n not in changes]
    )
    assert f" {min(changes) + 2}" in measurement.reading.warnings[0]
    assert len(read_measurement(with_strains(changes), spikes="keep").time) == 12


@pytest.mark.parametrize(
    ("changes", "warnings"),
    [({5: 3900}, ["spike"]), ({11: 60_000}, ["spike"]), ({0: 0}, []), ({11: 0}, []), (dict.fromkeys(range(4, 9), 30), [])],
)  # fmt: skip
def test_what_may_be_real_is_kept(changes, warnings):
    measurement = read_measurement(with_strains(changes))
    assert (len(measurement.time), kinds(measurement)) == (12, warnings)


def test_a_strain_of_tens_of_percent_is_flagged_with_its_line():
    measurement = read_measurement(file("t [h],Strain [%]", "{h},{micro}e-2"))
    assert "passes 20 % on line 5" in measurement.reading.warnings[0]


DECOYS = {
    "Temperature [°C]": "21.{n}", "Modulus [MPa]": "9{label}", "Pressure [kPa]": "101.{n}", "Gb(n)": "{label}",
    "Battery [%]": "98", "Quality": "G", "Flag": "N", "Record": "{label}", "RH setpoint [%]": "65", "Dew point": "12.{n}",
    "Daily mean RH [%]": "{sparse}", "Elapsed": "{h}:00:00", "Strain rate [1/s]": "0.0{n}", "Cycle": "{days}",
}  # fmt: skip
TIMES = [
    {"Time [h]": "{h}"}, {"Timestamp": "{at}"}, {"Date": "{at:%d.%m.%Y}", "Time": "{at:%H:%M}"},
    {"Days": "{days}", "Hours": "{rest}"}, {"Date Time": "{at:%m/%d/%y %I:%M %p}"},
]  # fmt: skip
HUMIDITIES = [{"RH [%]": "{rh}"}, {"Humidity": "{rh} %H"}, {"Feuchte(1) [%]": "{rh}"}]
STRAINS = [{"Strain(1) [µm/m]": "{micro}"}, {"Creep [%]": "{percent}"}, {"Dehnung": "{micro} µε"}]


def random_file(pick):
    groups = [pick.choice(TIMES), pick.choice(HUMIDITIES), pick.choice(STRAINS)]
    groups += [{name: DECOYS[name]} for name in pick.sample(list(DECOYS), pick.randrange(6))]
    pick.shuffle(groups)
    columns, separator = {name: cell for group in groups for name, cell in group.items()}, pick.choice(",;\t")
    header, has_labels = [list(columns)], pick.random() < 0.2
    if not has_labels and pick.random() < 0.4:
        names, _, units = zip(*(name.rstrip("]").partition(" [") for name in columns), strict=True)
        header = [names, units, *[["Filter: off"] * len(names)] * pick.choice([0, 9])]
    rows = lines(separator.join(["{label}"] * has_labels + [*columns.values()]), hours=5)
    rows = rows[::-1] if pick.random() < 0.2 else rows
    preamble = pick.sample(["Creep rig 2", f"Area{separator}40", ""], pick.randrange(3))
    return "\n".join([*preamble, *map(separator.join, header), *rows])


def test_one_series_in_many_layouts_comes_back_or_is_refused():
    refusals = 0
    for seed in range(300):
        text = random_file(random.Random(seed))
        try:
            measurement = read_measurement(text.encode())
        except InputError:
            refusals += 1
            continue
        assert (measurement.duration_s, measurement.load) == (pytest.approx(55 * 3600), None), text
        assert_allclose(measurement.time / measurement.time[-1], np.linspace(0, 1, 12), err_msg=text)
        assert measurement.humidity is not None and measurement.strain is not None, text  # noqa: PT018
        assert_allclose(
            [measurement.humidity, 1e6 * measurement.strain], [HUMIDITY, MICROSTRAIN], err_msg=text
        )
    assert refusals < 15
