"""Dates, clocks, zones and typical years, in text and in workbooks. All files are our own."""

import io
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from ssfbm import InputError, read_measurement

MOMENTS = [datetime(2024, 3, 31, 0, 30) + timedelta(hours=6 * row) for row in range(7)]
HOURS = [0, 6, 12, 18, 24, 30, 36]


def read(times, header="Time", separator=";", **choices):
    lines = [
        f"{header}{separator}RH",
        *(f"{time}{separator}{50 + row % 9}" for row, time in enumerate(times)),
    ]
    return read_measurement("\n".join(lines).encode(), **choices)


def hours(measurement):
    return (measurement.time * measurement.duration_s / measurement.time[-1] / 3600).round(6).tolist()


@pytest.mark.parametrize(
    "form",
    ["%Y%m%d:%H%M", "%Y%m%d_%H%M%S", "%Y%m%dT%H%M%SZ", "%Y%m%d %H%M", "%Y%m%d-%H:%M", "%d.%m.%y,%H:%M:%S", "%m/%d/%Y,%I:%M %p",
     "%Y-%m-%d-%H-%M-%S", "%Y_%m_%d_%H_%M", "%Y/%m/%d/%H:%M", "%d/%b/%Y:%H:%M:%S +0100", "%d%b%Y:%H:%M:%S", "%d-%m-%Y %Hh%M",
     "%Y年%m月%d日 %H時%M分", "%Y. %m. %d. %H:%M", "%a %b %d %H:%M:%S %Y", "%a %b %d %H:%M:%S CET %Y", "%Y-%b-%d %H:%M",
     "%Y-%m-%dT%H", "%Y-%m-%d %H:%M GMT+1", "%d.%m.%Y %H:%M Uhr", "%Y-%m-%d %H:%M:%S (UTC)", "%m/%d/%y @ %H:%M",
     "%Y:%m:%d %H:%M:%S", "%H:%M:%S %d/%m/%Y", "%I:%M %p, %m/%d/%Y"],
)  # fmt: skip
def test_forms_of_a_date_with_its_time(form):
    measurement = read(f"{moment:{form}}" for moment in MOMENTS)
    assert (hours(measurement), measurement.reading.warnings) == (HOURS, [])


@pytest.mark.parametrize(
    ("march", "april"), [("mars", "avril"), ("de marzo de", "de abril de"), ("mrt", "apr")]
)
def test_months_in_other_languages(march, april):
    assert hours(read([f"31 {march} 2024 12:00", f"1 {april} 2024 12:00"])) == [0, 24]


@pytest.mark.parametrize(
    ("header", "form"),
    [("Time", "%y%m%d %H:%M"), ("YYYYMMDD;HH", "%Y%m%d.0;%H"), ("Date;Time", "%y%m%d;%H%M%S"), ("Time;Date", "%H:%M;%d.%m.%Y"), ("Año;Mes;Día;Hora", "%Y;%m;%d;%H"),
     ("Month;Day;Hour", "%m;%d;%H"), ("Date/Time", "%m/%d  %H:%M:%S"), ("Date", "%b %d %H:%M"), ("Date;Time;Zone", "%F;%H:%M;PST")],
)  # fmt: skip
def test_dates_in_parts_or_without_a_year(header, form):
    assert hours(read((f"{moment:{form}}" for moment in MOMENTS), header)) == HOURS


def test_a_date_that_is_written_only_when_it_changes():
    assert (
        hours(
            read(
                (f"{moment:%F}" * (moment.hour == 0) + f";{moment:%H:%M}" for moment in MOMENTS), "Date;Time"
            )
        )
        == HOURS
    )


@pytest.mark.parametrize(
    "form", ["{day} {clock} {half}", "{day} {half} {clock}", "{day};{clock}{half}", "{day};{half}{clock}"]
)
@pytest.mark.parametrize(
    "halves",
    [
        "dop. odp.",
        "vorm. nachm.",
        "上午 下午",
        "午前 午後",
        "오전 오후",
        "de. du.",
        "π.μ. μ.μ.",
        "ÖÖ ÖS",
        "a.m. p.m.",
        "PG PTG",
    ],
)
def test_local_marks_for_am_and_pm(halves, form):
    cells = (
        form.format(day=f"{at:%F}", clock=f"{at:%I:%M:%S}", half=halves.split()[at.hour // 12])
        for at in MOMENTS
    )
    measurement = read(cells, "Date;Time" if ";" in form else "Time")
    assert hours(measurement) == HOURS
    unknown = ["'pg' and 'ptg' were taken for AM and PM, which keeps the rows in order."]
    assert measurement.reading.warnings == unknown * (halves == "PG PTG")


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    ("winter", "summer", "warning"),
    [("PST", "PDT", ""), ("AKST", "AKDT", ""), ("MST", "MDT", ""), ("AEST", "AEDT", ""), ("EET", "EEST", ""), ("MEZ", "MESZ", ""),
     ("CST", "CDT", "CST names several time zones"), ("GMT", "BST", "BST names several time zones")],
)  # fmt: skip
def test_zones_through_both_changes_of_the_clocks(winter, summer, warning, separator):
    spring = f"00:30 {winter}", f"01:30 {winter}", f"03:30 {summer}", f"13:30 {summer}"
    autumn = f"00:30 {summer}", f"01:30 {summer}", f"01:30 {winter}", f"11:30 {winter}"
    for clocks in spring, autumn:
        measurement = read((f"2024-03-10 {clock}" for clock in clocks), separator=separator)
        assert hours(measurement) == [0, 1, 2, 12]
        assert [each[: len(warning)] for each in measurement.reading.warnings] == [warning] * bool(warning)


def test_a_zone_with_a_name_of_its_own_among_spaces():
    assert hours(read((f"{moment:%F %T} UTC" for moment in MOMENTS), "Date Time Zone", " ")) == HOURS


def test_a_clipped_compact_date_is_dropped():
    measurement = read([*(f"202403{day}" for day in range(10, 30)), "2024"])
    assert measurement.reading.dropped == {"no time": [22]}


def test_one_sensors_rows_are_no_time():
    cells = (
        "2024-03-14;humidity;40",
        "2024-03-14;clock;10:00",
        "2024-03-15;humidity;50",
        "2024-03-15;clock;20:00",
    )
    text = "\n".join(["Date;sensor;value", *cells, "2024-03-16;humidity;60"])
    assert hours(read_measurement(text.encode())) == [0, 24, 48]


def test_a_short_hour_after_a_bare_date():
    assert hours(read(["1/13/2020", "1/13/2020 9:30", "1/13/2020 12:00", "1/14/2020"])) == [0, 9.5, 12, 24]


def test_an_unknown_form_of_time_is_shown():
    with pytest.raises(InputError, match="line 2: 'noon' in Time is no known form"):
        read(["noon", "dusk"])


def test_an_unknown_zone_is_warned_of_and_is_no_pm():
    measurement = read(f"2024-01-15 {hour}:00 PKT" for hour in (9, 11, 13))
    assert hours(measurement) == [0, 2, 4]
    assert "PKT is not known" in measurement.reading.warnings[0]
    assert hours(read(["2024-01-15 11:00 AM PST", "2024-01-15 1:00 PM PST"])) == [0, 2]


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("time(UTC)", "%Y%m%d:%H%M"),
        ("Year;Month;Day;Hour;Minute", "%Y;%m;%d;%H;%M"),
        ("Date;Time", "%d/%m/%Y;%H:%M"),
    ],
)
@pytest.mark.parametrize(
    "years", [(2011, 2008, 2016, 2007), (2005, 2008, 2009, 2015)], ids=["mixed", "rising"]
)
def test_a_typical_year_is_one_year(header, form, years):
    moments = [datetime(2001, 1, 1) + timedelta(hours=12 * row) for row in range(730)]
    measurement = read((f"{at.replace(year=years[(at.month - 1) % 4]):{form}}" for at in moments), header)
    assert hours(measurement) == list(range(0, 8760, 12))
    assert measurement.humidity.tolist() == [50 + row % 9 for row in range(730)]
    assert "typical year" in measurement.reading.warnings[0]


@pytest.mark.parametrize(
    "days",
    [["2019-06-01", "2020-06-01", "2021-06-01"], ["2019-01-15", "2020-02-15", "2021-03-15"], ["2019-12-31", "2020-01-01", "2020-03-01"]],
)  # fmt: skip
def test_real_years_stay(days):
    assert hours(read(days)) == [
        24 * (date.fromisoformat(day) - date.fromisoformat(days[0])).days for day in days
    ]


def test_in_an_epw_file_of_several_years_only_the_leap_year_has_a_leap_day():
    days = [date(2019, 1, 1) + timedelta(row) for row in range(1096)]
    lines = [
        "LOCATION,x",
        "DATA PERIODS,1",
        *(f"{day.year},{day.month},{day.day},12,0,?,2,1,70" for day in days),
    ]
    assert set(np.diff(read_measurement("\n".join(lines).encode()).time)) == {24}


@pytest.mark.parametrize("names", [["Uhr"], ["Tag"], ["Uhr", "Tag"]])
def test_naming_a_date_or_its_clock_brings_both(names):
    assert hours(read((f"{moment:%F;%H:%M}" for moment in MOMENTS), "Tag;Uhr", time_column=names)) == HOURS


def test_hours_that_run_on_beat_the_number_of_the_day():
    assert hours(read((f"{hour // 24 + 1};{hour}" for hour in HOURS), "Day;Hour")) == HOURS


def test_a_time_unit_picks_the_elapsed_time():
    cells = [f"{moment:%F %H:%M};{row}" for row, moment in enumerate(MOMENTS)]
    assert hours(read(cells, "Date;Elapsed", time_unit="h")) == list(range(7))


def workbook(header, *columns, epoch=None, change=lambda sheet: None):
    """Each column is its number format and its values."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch or book.epoch
    sheet = book.create_sheet("data")
    for place, (name, (form, values)) in enumerate(zip(header, columns, strict=True), 2):
        sheet.cell(3, place, name)
        for line, value in enumerate(values, 4):
            sheet.cell(line, place, value).number_format = form
    change(sheet)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("epoch", [None, datetime(1904, 1, 1)])
@pytest.mark.parametrize(
    "form", ["h:mm", "h:mm:ss", "[h]:mm:ss", "hh:mm:ss;@", "mm:ss.0", "[$-F400]h:mm:ss\\ AM/PM"]
)
def test_a_workbooks_elapsed_times_run_past_a_day(form, epoch):
    days = [0, 0.5, 1, 1.25, 59.5, 60.5, 61.5]  # Excel's day 60 is 29 February 1900, which never was
    data = workbook(["Elapsed", "RH"], (form, days), ("0", [50] * 7), epoch=epoch)
    assert hours(read_measurement(data)) == [24 * day for day in days]


def test_elapsed_times_that_became_dates_in_1900():
    data = workbook(["Elapsed", "RH"], ("d hh:mm", [0, 0.5, 2, 2.5]), ("0", [50] * 4))
    assert hours(read_measurement(data)) == [0, 12, 48, 60]
    assert hours(read(["00:00:00", "08:00:00", "16:00:00", "1900-01-01 00:00:00"])) == [0, 8, 16, 24]


@pytest.mark.parametrize(
    ("name", "form", "size"),
    [("Strain [%]", "0.00%", 1), ("Strain [%]", "0.0000%", 1), ("Dehnung in %", "#,##0.0\\ %;[Red]\\-0.0\\ %", 1), ("Strain", "0.000%", 1),
     ("Strain [%]", '0.000" %"', 0.01), ("Strain [%]", "0.0\\%", 0.01), ("Strain [%]", "0.000", 0.01)],
)  # fmt: skip
def test_a_percentage_is_read_as_it_is_shown(name, form, size):
    data = workbook(["t [h]", name, "RH"], ("0", [0, 1]), (form, [0.002, 0.004]), ("0.0%", [0.4, 0.9]))
    measurement = read_measurement(data)
    assert_allclose([measurement.strain / size, measurement.humidity], [[0.002, 0.004], [40, 90]])
    assert measurement.reading.warnings[1:] == []  # the first is about the sheets
    assert read_measurement(data, strain_unit="fraction").strain.tolist() == [0.002, 0.004]


def test_a_column_that_is_only_partly_percentages_is_warned_of():
    def type_over(sheet):
        sheet["C6"].number_format = "General"

    data = workbook(
        ["t [h]", "Strain [%]"], ("0", [0, 1, 2]), ("0.0%", [0.002, 0.004, 0.5]), change=type_over
    )
    assert "Only some cells" in read_measurement(data, sheet="data").reading.warnings[0]


def test_empty_formatted_cells_do_not_count_toward_the_size():
    def paint(sheet):
        sheet["XFD1"].number_format = sheet["ZZ1000000"].number_format = "0.0%"
        sheet.row_dimensions[1_048_576].height = 20

    data = workbook(["t [h]", "RH"], ("0", [0, 1]), ("0", [40, 90]), change=paint)
    assert read_measurement(data).humidity.tolist() == [40, 90]
    with pytest.raises(InputError, match="encoding does not apply to a workbook"):
        read_measurement(data, encoding="cp1250", sheet="data")
