"""Small files of our own, in the layouts that loggers and testing machines write."""

import csv
import io
import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from ssfbm import InputError, UnreadableError, read_measurement

# Each holds 41.5, 60 and 80.25 % RH, at 0, 12 and 24 hours.
LOGS = {
    "title, AM/PM and event rows": '\ufeff"Plot: 1"\r\n"#","Date Time, GMT-04:00","Temp, °C (S/N: 1)","RH, % (S/N: 1)","Event"\r\n'
    "1,06/21/16 12:00:00 AM,20.1,41.5,\r\n2,06/21/16 12:30:00 AM,,,Logged\r\n3,06/21/16 12:00:00 PM,20.2,60,\r\n4,06/22/16 12:00:00 AM,20.3,80.25,\r\n",
    "an extra field": "a-1,Time,Celsius(°C),Humidity(%rh),Serial\n1,2023-06-13 00:00:00,24.5,41.5,0101\n2,2023-06-13 12:00:00,22.5,60\n3,2023-06-14 00:00:00,2.5,80.25",
    "sections": "[#1]\t\t\nHumidity = %rh\t\t\n[#H]\t\t\nDate\tTime\tHumidity\n\t\t\n[#D]\t\t\n24/01/2020\t00:00:00\t41.5\n24/01/2020\t12:00:00\t60\n25/01/2020\t00:00:00\t80.25",
    "three header rows, newest first": "obs;Parameter;rain_last_hour;relative_humidity\n0104;Unit;mm;%\nDatum;Uhrzeit (UTC);Regen;Relative Feuchte\n"
    "14.04.20;00:00;---;80,25\n13.04.20;18:00;---;---\n13.04.20;12:00;0,1;60\n13.04.20;00:00;---;41,5",
    "compact dates and -999": "STATIONS_ID;MESS_DATUM;QN_9;TT_TU;RF_TU;eor\n 44;2020011300; 3; 1.0; 41.5;eor\n 44;2020011306; 3; 1.0;-999;eor\n"
    " 44;2020011312; 3; 1.0; 60.0;eor\n 44;2020011400; 3; 1.0; 80.25;eor",
    "a date and an hour": "# STN,YYYYMMDD,HH,RH\n260,20200113,0,41.5\n260,20200113,12,60\n260,20200113,24,80.25",
    "year, month, day": "Jahr Monat Tag Stunde rF\n2020 2 28 12 41.5\n2020 2 29 0 60\n2020 2 29 12 80.25",
    "aligned with spaces": "Timestamp             Rel. humidity [%]   Temp [C]\n2020-01-13 00:00:00   41.5   20\n2020-01-13 12:00:00   60     20\n2020-01-14 00:00:00   80.25  20",
    "a footer with numbers": "Time (min),RH (%)\n0,41.5\n720,60\n1440,80.25\n\nMean,60.58\nEnd of file",
    "a summary table first": "Channel,Min,Max\nRH,41.5,80.25\nTemp,20,21\n\ntime_h,temp,rh\n0,20,41.5\n12,21,60\n24,20,80.25",
    "a preamble of the same width": "Start time,noon\nHumidity sensor,new\nZeit / h,Feuchte / %\n0,41.5\n12,60\n24,80.25",
    "a repeated header": "t [s];RH [%]\n0;41,5\nt [s];RH [%]\n43.200;60\n86.400;80,25",
    "quoted thousands": 'Seconds,RH\n0,41.5\n"43,200",60\n"86,400",80.25',
    "four header rows": '"TOA5","Hall","X1"\n"TIMESTAMP","RECORD","RH_Avg"\n"TS","RN","%"\n"","","Avg"\n"2020-01-13 00:00:00",0,41.5\n'
    '"2020-01-13 06:00:00",1,"NAN"\n"2020-01-13 12:00:00",2,60\n"2020-01-14 00:00:00",3,80.25',
    "month names and units in cells": 'When;Humidity\n13. März 2021 0:00;41,5 %\n13-Mar-21 12:00;60 %\n"Sun, March 14, 2021 12 AM";80,25 %',
    "time zones": "time,rh\n2020-03-28T13:00:00+01:00,41.5\n2020-03-29T00:00:00Z,60\n2020-03-29T14:00:00.000+02:00,80.25",
    "midnight as a bare date": "Date,RH\n1/13/2020,41.5\n1/13/2020 12:00,60\n1/14/2020,80.25",
    "a clock past 24 hours": "Elapsed\tRH\n0:00:00\t41.5\n12:00:00\t60\n24:00:00\t80.25",
    "Unix time, as fractions": "timestamp|humidity\n1600000000|0.415\n1600043200|0.6\n1600086400|0.8025",
    "spreadsheet dates": "Date,RH\n45000,41.5\n45000.5,60\n45001,80.25",
    "row numbers without a name": '"hours" ,"rh"\n"1",0,41.5\n"2",12,60\n"3",24,80.25',
    "a stray quote and a two-line name": '"5 inch\n\n"Time\n[h]","RH\n[%]"\n0,41.5\n12,60\n24,80.25',
    "a and p": "\t\tOut\nDate\tTime\tHum\n03/14/24\t12:00 a\t41.5\n03/14/24\t12:00 p\t60\n03/15/24\t12:00 a\t80.25",
    "a. m. and at": "Time;RH\n14/03/2024 9:30:00 a. m.;41,5\nMarch 14 2024 at 09:30PM;60\n15.03.2024 09.30.00;80,25",
    "AM and PM apart": "Date,Time,AM/PM,RH\n03/14/2024,09:30:00,AM,41.5\n03/14/2024,09:30:00,PM,60\n03/15/2024,09:30:00,AM,80.25",
    "a clock of four digits": "Date,Time,RH\n2024-03-14,0930,41.5\n2024-03-14,2130,60\n2024-03-15,0930,80.25",
    "a clock with points": "Date\tTime\tRH\n14.03.2024\t09.30.00\t41.5\n14.03.2024\t21.30.00\t60\n15.03.2024\t09.30.00\t80.25",
    "a spreadsheet's day and its share": "Date,Time,RH\n45365,0.375,41.5\n45365,0.875,60\n45366,0.375,80.25",
    "a count of days and a clock": "Day,Time,RH\n1,09:00,41.5\n1,21:00,60\n2,09:00,80.25",
    "the day of the year": "YEAR,DOY,HR,RH2M\n2023,365,12,41.5\n2024,1,0,60\n2024,1,12,80.25",
    "durations with days": "Elapsed,RH\n0.00:00:00,41.5\n0 days 12:00:00,60\n1d 00:00:00,80.25",
    "a step's time and the whole": "Step time,Time,RH [Ch 1]\nh,h,%\n0,0,41.5\n12,12,60\n0,24,80.25",
    "one sensor a row": "time,sensor,value,unit\n2024-03-14 00:00,temp,21,°C\n2024-03-14 00:00,humidity,41.5,%\n2024-03-14 12:00,temp,22,°C\n"
    "2024-03-14 12:00,humidity,60,%\n2024-03-15 00:00,humidity,80.25,%",
    "units beside the values": "Hours\tValue\tUnit\tValue\tUnit\n0\t21\tDEGREE C\t41.5\t%RH\n12\t21\tDEGREE C\t60\t%RH\n24\t21\tDEGREE C\t80.25\t%RH",
    "names beside the values": "2024-03-14 00:00:00 T= 21 RH= 41.5\n2024-03-14 12:00:00 T= 21 RH= 60\n2024-03-15 00:00:00 T= 21 RH= 80.25",
    "names in a numbered list": "Nsig\t3\nSig1\tTime (h)\nSig2\tTemperature (°C)\nSig3\tRelative Humidity (%)\nStart\n0\t21\t41.5\n-3\t0\t0\n12\t21\t60\n24\t21\t80.25",
    "counts below the names": "Zeit\tFeuchte\nh\t%\n14.03.24 09:00\t14.03.24 09:00\ndt = 12\tdt = 12\n3\t3\n\n0\t41,5\n12\t60\n24\t80,25",
    "set and present values": "t/h;Humidity SP [%];Humidité PV [%HR];Humidifier output [%]\n0;40;41,5;0\n12;60;60;1\n24;80;80,25;1",
    "other humidities": "Zeit [h];abs. Feuchte [g/m³];Holzfeuchte [%];Feuchte Soll [%];Feuchte Ist [%]\n0;7;9;40;41,5\n12;8;9;60;60\n24;9;9;80;80,25",
}  # fmt: skip


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("layout", LOGS)
def test_layouts(layout, encoding):
    measurement = read_measurement(LOGS[layout].encode(encoding, "ignore"))
    assert_allclose(measurement.humidity, [41.5, 60, 80.25])
    assert_allclose(measurement.time / measurement.time[-1], [0, 0.5, 1])
    assert measurement.duration_s == pytest.approx(86_400)


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("Dehnung in %", 1e-2),
        ("strain (mm/mm)", 1),
        ("Strain [µm/m]", 1e-6),
        ("eps / ‰", 1e-3),
        ("DMS 1 [µε]", 1e-6),
        ("strain_pct", 1e-2),
        ("Strain (x10^-3)", 1e-3),
        ("ε [10⁻⁶]", 1e-6),
    ],
)
def test_a_testing_machine(name, size):
    text = f'"Dehnung bei Bruch"\t3\t"%"\n"Datum"\t"20.02.2008"\n"Prüfzeit"\t"Weg"\t"Standardkraft"\t"{name}"\n"s"\t"mm"\t"N"\t""\n1\t0\t0\t0\n2\t1\t5\t2e-001\n'
    measurement = read_measurement(text.encode())
    assert_allclose(measurement.strain, [0, 0.2 * size])
    assert (measurement.load.tolist(), measurement.load_unit, measurement.duration_s) == ([0, 5], "N", 1)
    assert measurement.reading.warnings == []


def test_a_number_in_a_name_is_no_unit():
    measurement = read_measurement(b"Time (weeks),Strain 1,Load 1\n,%,kN\n0,0,0\n2,0.5,3")
    assert (measurement.strain[-1], measurement.load_unit, measurement.duration_s) == (
        0.005,
        "kN",
        14 * 86_400,
    )


def test_a_length_is_a_strain_only_with_its_gauge_length():
    data = b"Zeit;Dehnung;Kraft\ns;mm;N\n0;0;0\n1;0,5;10"
    assert read_measurement(data).strain is None
    assert "give the gauge length" in read_measurement(data).reading.warnings[0]
    assert read_measurement(data, gauge_length=50).strain.tolist() == [0, 0.01]


def test_many_rows_at_one_time_are_warned_of():
    rows = (f"2024-03-1{4 + row // 4},x{row},{40 + row}" for row in range(8))
    assert (
        "6 of 8 rows have the time of the row before"
        in read_measurement("\n".join(["Date,Slot,RH", *rows]).encode()).reading.warnings[0]
    )


def test_epw_runs_on_through_its_changing_years():
    rows = "2018,1,31,23,0,?,2,1,90", "2018,1,31,24,60,?,2,1,999", "2007,2,1,1,0,?,2,1,70"
    measurement = read_measurement("\n".join(["LOCATION,x,1,2", "DATA PERIODS,1,1,Data", *rows]).encode())
    assert (measurement.time.tolist(), measurement.humidity.tolist()) == ([0, 2], [90, 70])
    assert measurement.reading.dropped == {"no value": [4]}


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_a_workbook_and_its_sheets():
    start = datetime(2024, 1, 2)
    data = workbook(
        creep=[["Creep stress [MPa]", 1.9], [], ["Time [h]", "Creep strain [%]"], [0, 0], [1.234, 1.125]],
        climate=[
            ["Date", "Time", "RH"],
            [start, start.time(), 50],
            [start, start.time().replace(hour=6), "60,5"],
        ],
    )
    first = read_measurement(data)
    assert (first.time[-1], first.strain[-1]) == (1.234, 0.01125)
    assert "3 sheets" in first.reading.warnings[0]
    assert "Creep stress [MPa] = 1.9" in first.reading.notes[1]
    second = read_measurement(data, sheet="climate")
    assert (second.duration_s, second.humidity[-1]) == (21_600, 60.5)


@pytest.mark.parametrize(
    ("text", "warning", "choice", "before", "after"),
    [
        ("Date,RH\n01/02/2024,50\n01/03/2024,60", "ambiguous", {"date_order": "dmy"}, 86_400, 29 * 86_400),
        ("Time,RH\n0,50\n2,60", "unit of time is unknown", {"time_unit": "hours"}, None, 7200),
        ("Time,RH\n0:00,50\n1:30,60", "hours and minutes", {"time_unit": "min"}, 5400, 90),
        ("t [s];RH\n0;50\n1,500;60", "ambiguous", {"decimal": "point"}, 1.5, 1500),
    ],
)
def test_a_doubt_is_warned_of_until_it_is_settled(text, warning, choice, before, after):
    guessed, settled = read_measurement(text.encode()), read_measurement(text.encode(), **choice)
    assert (guessed.duration_s, settled.duration_s) == (before, after)
    assert warning in guessed.reading.warnings[0]
    assert settled.reading.warnings == []


def test_odd_rows_are_named_by_line():
    times = "02:00", "02:20", "02:40", "02:00", "02:20", "02:40"
    values = "50", "Err 4", "250", "52", "53", "54"
    text = "Zeit;Feuchte\n" + "\n".join(
        f"25.10.2020 {time};{value}" for time, value in zip(times, values, strict=True)
    )
    warnings = " ".join(read_measurement(text.encode()).reading.warnings)
    assert "'Err 4', which counts as missing: line 3" in warnings
    assert "110 %, which counts as missing: line 4" in warnings
    summer = read_measurement(text.replace("Err 4", "1").replace("250", "1").encode())
    assert summer.duration_s == 6000
    assert "an hour on line 5" in summer.reading.warnings[0]


def test_a_missing_value_mark_among_like_values_is_a_value():
    assert read_measurement(b"t [s],strain [um/m]\n0,-990\n1,-999\n2,-1010").strain[1] == pytest.approx(
        -999e-6
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"Time,RH\n", "no rows of data"),
        (b"Frequency\tModulus\n1\t2\n3\t4", "no time column in the table from line 2"),
        (b"Time,A\n1,2\n3,4", "named as humidity, strain or load"),
        (
            b"#,Date,RH,Event\n1,10/21/2022 13:00,53,24,\n2,10/21/2022 14:00,70,03,",
            "line 3 has 5 cells under 4 names: the comma",
        ),
        (b"Time,RH\n0,50\n1,50,5\n2,51,5", "line 3 has 3 cells under 2 names: the comma"),
        (b"t [s],RH\n0,1\n1,2\n2,3\n3,4\n0,5\n1,6\n2,7", "starts again on line 6"),
        (b"t [s],RH\n0,500\n1,600", "500 % on lines 2, 3"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\x01\x02", "not a text table"),
        (workbook()[:200], "damaged"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        read_measurement(data)


def test_a_refusal_tells_the_columns_so_that_they_can_be_chosen():
    with pytest.raises(UnreadableError) as refusal:
        read_measurement(b"0 0.5\n30 0.75")
    assert refusal.value.reading.columns == ["Column 1", "Column 2"]
    chosen = read_measurement(
        b"0 0.5\n30 0.75", time_column=1, time_unit="min", strain_column="column 2", strain_unit="%"
    )
    assert (chosen.duration_s, chosen.strain[-1]) == (1800, 0.0075)


def test_size_limits():
    with pytest.raises(InputError, match="limit of 64 MB"):
        read_measurement(b"0" * 64_000_001)
    packed = io.BytesIO()
    with (
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/workbook.xml", "w") as part,
    ):
        for _ in range(301):
            part.write(b" " * 10**6)
    with pytest.raises(InputError, match="unpacks to more"):
        read_measurement(packed.getvalue())
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(file)
    with pytest.raises(InputError, match="20,000,000 cells"):
        read_measurement(file.getvalue())


@pytest.mark.slow
@settings(max_examples=300)
@given(
    rows=st.lists(st.tuples(st.integers(200, 10_000), st.integers(-9000, 9000)), min_size=3, max_size=30),
    separator=st.sampled_from(",;\t|"),
    decimal=st.sampled_from(".,"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]),
    stamp=st.sampled_from(
        ["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M:%S %p", "%Y%m%d%H%M", "%d %b %Y %H:%M"]
    ),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    preamble=st.lists(
        st.sampled_from([[], ["Prüfung 7"], ["Area", "12.5", "mm2"], ["Date", "2020-01-01"]]), max_size=4
    ),
    order=st.permutations(range(3)),
    newest_first=st.booleans(),
)
def test_a_written_table_comes_back_the_same(
    rows, separator, decimal, encoding, stamp, quoting, ending, preamble, order, newest_first
):
    times = [datetime(2021, 12, 31) + timedelta(minutes=570 * row) for row in range(len(rows))]
    humidity, strain = (np.array(rows) / [100, 10_000]).T
    body = [
        [f"{t:{stamp}}", f"{h:.2f}".replace(".", decimal), f"{s:.4f}".replace(".", decimal)]
        for t, h, s in zip(times, humidity, strain, strict=True)
    ]
    table = [["Zeit", "Feuchte [%]", "Dehnung [%]"], *(body[::-1] if newest_first else body)]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, quoting=quoting, lineterminator=ending).writerows(
        [*preamble, *([row[place] for place in order] for row in table)]
    )
    measurement = read_measurement(
        text.getvalue().encode(encoding), spikes="keep"
    )  # the values are arbitrary
    assert_allclose(measurement.time, 9.5 * np.arange(len(rows)))
    assert_allclose(measurement.humidity, humidity)
    assert_allclose(measurement.strain, strain / 100)


@settings(max_examples=300)
@given(st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"]), st.binary(max_size=500))
def test_arbitrary_bytes_are_refused(start, rest):
    with pytest.raises(InputError):
        read_measurement(start + rest)


@pytest.mark.slow
@settings(max_examples=1500)
@given(
    st.sampled_from(list(LOGS.values())),
    st.lists(
        st.tuples(
            st.integers(0, 300), st.integers(0, 20), st.text('0123456789,;.:/ \t\n"-eAP[]²٣', max_size=6)
        ),
        min_size=1,
        max_size=5,
    ),
)
def test_a_damaged_file_is_read_or_refused_but_never_crashes(text, edits):
    for place, length, inserted in edits:
        text = text[: place % len(text)] + inserted + text[place % len(text) + length :] + "\n"
    try:
        measurement = read_measurement(text.encode())
    except InputError:
        return
    assert np.isfinite(measurement.time).all()
    assert (np.diff(measurement.time) >= 0).all()
